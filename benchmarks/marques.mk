# Chapters 4 to 7 of Marques (2013).

MARQUES_FILES := peak scenarios station scenarios-low station-low regret carbon front
MARQUES_RUNS := $(addprefix marques-,$(MARQUES_FILES) no-carbon whole-fire)

.PHONY: marques
marques: $(addprefix run-,$(MARQUES_RUNS)) $(ROOT)/build/epanet-js/node_modules/epanet-js
	@$(CONFIRM_PLANS) $(MARQUES_RUNS:=.json)
	@$(call tabulate,marques,$(MARQUES_RUNS))

run-marques-%: build
	$(call plan,marques-$*,marques-$*)

# The two runs of chapter 6 go on from one plan and differ in the price alone.
run-marques-common: build
	$(call plan,marques-common,marques-carbon)

run-marques-carbon: run-marques-common
	$(call plan,marques-carbon,marques-carbon --start '$(PLANS)/marques-common.json')

run-marques-no-carbon: run-marques-common
	@sed 's/^price = 5/price = 0/; s|"\.\./|"$(DATA)/|' '$(DATA)/problems/marques-carbon.toml' > '$(PLANS)/no-carbon.toml'
	$(call plan,marques-no-carbon,'$(PLANS)/no-carbon.toml' --start '$(PLANS)/marques-common.json')

# The other reading of chapter 4's fires: 200 L/s is all that the node draws, its own 43.889 included.
run-marques-whole-fire: build
	@mkdir -p '$(PLANS)'; sed 's/= 200 }/= 156.111 }/; s|"\.\./|"$(DATA)/|' '$(DATA)/problems/marques-scenarios.toml' > '$(PLANS)/whole-fire.toml'
	$(call plan,marques-whole-fire,'$(PLANS)/whole-fire.toml')
