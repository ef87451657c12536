# Savić's two-level study of Anytown, our way and the paper's. See planning.md.

ANYTOWN_RUNS := anytown anytown-fuzzy anytown-paper anytown-paper-fuzzy
# The paper's tanks cycle fully, here to the 0.01 ft of a few seconds' flow, and its demand varies at the critical node alone.
FULL_CYCLE := s/^tank_cycle = 1/tank_cycle = 0.01/
CRITICAL_NODE = $$(jq -r 'select(.type == "design").critical_node' '$(PLANS)/anytown-paper.json')

.PHONY: anytown anytown-ours anytown-paper
anytown: anytown-ours anytown-paper $(ROOT)/build/epanet-js/node_modules/epanet-js
	@$(CONFIRM_PLANS) $(ANYTOWN_RUNS:=.json)
	@$(call tabulate,anytown,$(ANYTOWN_RUNS))

anytown-ours: build
	$(call plan,anytown,anytown)
	$(call plan,anytown-fuzzy,anytown-fuzzy --start '$(PLANS)/anytown.json')

anytown-paper: build
	$(call variant,anytown,$(FULL_CYCLE),paper)
	$(call plan,anytown-paper,'$(PLANS)/paper.toml')
	$(call variant,anytown-fuzzy,$(FULL_CYCLE); s/^demand = /nodes.'"$(CRITICAL_NODE)"' = /,paper-fuzzy)
	$(call plan,anytown-paper-fuzzy,'$(PLANS)/paper-fuzzy.toml' --start '$(PLANS)/anytown-paper.json')
