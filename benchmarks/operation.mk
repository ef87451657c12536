# Pump scheduling and BWN-II. Both need PIPEWRIGHT_SHARED, and the first also EPANET_LIB.

BWN2_TIME ?= 1h

.PHONY: operation bwn2
operation: build
	@python3 operation/run.py $(PROBLEMS)

bwn2: build
	optimize $(PIPEWRIGHT_SHARED)/epanet/networks/d-town.inp --problem operation/bwn2.toml --time $(BWN2_TIME) --format table
