# What the studies of Marques and of Anytown share. They need jq, and Node.js for EPANET.

PLANS := $(ROOT)/build/planning
PLANNING_EPANET := $(ROOT)/build/epanet-js/node_modules
CONFIRM_PLANS = cd '$(PLANS)' && NODE_PATH='$(PLANNING_EPANET)' node '$(CURDIR)/planning/confirm.cjs'

# $(call plan,NAME,ARGUMENTS) runs optimize into NAME.json, and adds a record of the seconds that it took.
define plan
@mkdir -p '$(PLANS)'; began=$$(date +%s); optimize $(2) $(PLAN_FLAGS) -o '$(PLANS)/$(1).json' && \
  echo "{\"type\":\"run\",\"name\":\"$(1)\",\"seconds\":$$(($$(date +%s) - began))}" >> '$(PLANS)/$(1).json'
endef

# $(call variant,PROBLEM,EDIT,NAME) writes NAME.toml, a built-in problem after an edit by sed.
variant = @mkdir -p '$(PLANS)'; sed -e '$(2)' -e 's|"\.\./|"$(DATA)/|' '$(DATA)/problems/$(1).toml' > '$(PLANS)/$(3).toml'

# The median and the worst of the least feasible costs of five seeds, as in: make seeds PROBLEMS=anytown
PROBLEMS ?= marques-peak marques-scenarios marques-station marques-regret marques-front marques-carbon anytown
.PHONY: seeds
seeds: build
	@for problem in $(PROBLEMS); do \
	  for seed in 1 2 3 4 5; do optimize $$problem --seed $$seed --quiet $(PLAN_FLAGS) | \
	    jq -s 'map(select(.type == "design" and .feasible).objectives.cost) | min // infinite'; \
	  done | jq -rs --arg name $$problem 'map(round) | sort | "\($$name): median \(.[2]), worst \(.[4]), best \(.[0])"'; \
	done

# $(call tabulate,SCRIPT,NAMES) prints our figures beside the published ones, and fails if a target is missed.
tabulate = cd '$(PLANS)' && jq -nr -L '$(CURDIR)/planning' -f '$(CURDIR)/planning/$(1).jq' $(2:=.json)

$(PLANNING_EPANET)/epanet-js:
	@$(MAKE) -s -C '$(ROOT)' '$@'
