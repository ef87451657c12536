# Chapters 4 to 7 of Marques (2013). See planning.md.

MARQUES_FILES := peak scenarios station scenarios-low station-low regret carbon front
MARQUES_RUNS := $(addprefix marques-,$(MARQUES_FILES) no-carbon no-reserve whole-fire relaxed idle double scenarios-kept station-kept)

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
	$(call variant,marques-carbon,s/^price = 5/price = 0/,no-carbon)
	$(call plan,marques-no-carbon,'$(PLANS)/no-carbon.toml' --start '$(PLANS)/marques-common.json')

# The other reading of chapter 6's peak: the tanks keep their reserve for fires, so the pumps carry all of it.
NO_RESERVE := /^name = "peak"/,/^use_reserve/s/^use_reserve = true//
run-marques-no-reserve: build
	$(call variant,marques-carbon,$(NO_RESERVE),no-reserve)
	$(call plan,marques-no-reserve,'$(PLANS)/no-reserve.toml')

# The other reading of chapter 4's fires: 200 L/s is all that the node draws, its own 43.889 included.
run-marques-whole-fire: build
	$(call variant,marques-scenarios,s/= 200 }/= 156.111 }/,whole-fire)
	$(call plan,marques-whole-fire,'$(PLANS)/whole-fire.toml')

run-marques-relaxed: build
	$(call plan,marques-relaxed,planning/marques-relaxed.toml)

# Chapter 7 with a station that may stand idle.
run-marques-idle: build
	$(call variant,marques-front,/^min_flow/d,idle)
	$(call plan,marques-idle,'$(PLANS)/idle.toml')

# And with one that must deliver twice as much.
run-marques-double: build
	$(call variant,marques-front,s/^min_flow = .*/min_flow = 63.09/,double)
	$(call plan,marques-double,'$(PLANS)/double.toml')

# Chapter 4 over a life of 30 years, with maintenance at assumed rates.
KEPT = \n[economics]\nyears = 30\ndiscount_rate = 0.04\nmaintenance = { pipes = 0.005, pumps = 0.025 }\n
run-marques-scenarios-kept run-marques-station-kept: run-marques-%-kept: run-marques-%
	$(call variant,marques-$*,,$*-kept); printf '$(KEPT)' >> '$(PLANS)/$*-kept.toml'
	$(call plan,marques-$*-kept,'$(PLANS)/$*-kept.toml' --evaluations 50000 --start '$(PLANS)/marques-$*.json')
