# Pump scheduling and BWN-II. Both need PIPEWRIGHT_SHARED and EPANET_LIB.

BWN2_TIME ?= 1h

.PHONY: operation bwn2
operation: build
	@python3 operation/run.py $(PROBLEMS)

bwn2: build
	@mkdir -p $(ROOT)/build
	optimize $(PIPEWRIGHT_SHARED)/epanet/networks/d-town.inp --problem operation/bwn2.toml --time $(BWN2_TIME) -o $(ROOT)/build/bwn2.json
	@tail -n 1 $(ROOT)/build/bwn2.json | jq -c '{objectives, costs, short_step}'
	json2inp $(ROOT)/build/bwn2.json -o $(ROOT)/build/bwn2.inp
	python3 operation/confirm_bwn2.py $(ROOT)/build/bwn2.inp
