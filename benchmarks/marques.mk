# Chapters 4 to 7 of Marques (2013).

MARQUES_FILES := peak scenarios station scenarios-low station-low regret carbon front
MARQUES_RUNS := $(addprefix marques-,$(MARQUES_FILES) no-carbon)

.PHONY: marques
marques: $(addprefix run-,$(MARQUES_RUNS)) $(ROOT)/build/epanet-js/node_modules/epanet-js
	@$(CONFIRM_PLANS) $(MARQUES_RUNS:=.json)
	@$(call tabulate,marques,$(MARQUES_RUNS))

run-marques-%: build
	$(call plan,marques-$*,marques-$*)

# The two runs of chapter 6 differ in the price alone.
run-marques-no-carbon: build
	@mkdir -p '$(PLANS)'; sed 's/^price = 5/price = 0/; s|"\.\./|"$(DATA)/|' '$(DATA)/problems/marques-carbon.toml' > '$(PLANS)/no-carbon.toml'
	$(call plan,marques-no-carbon,'$(PLANS)/no-carbon.toml')
