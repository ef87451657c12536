# What the studies of Marques and of Anytown share. They need jq, and Node.js for EPANET.

PLANS := $(ROOT)/build/planning
PLANNING_EPANET := $(ROOT)/build/epanet-js/node_modules
CONFIRM_PLANS = cd '$(PLANS)' && NODE_PATH='$(PLANNING_EPANET)' node '$(CURDIR)/planning/confirm.cjs'

# $(call plan,NAME,ARGUMENTS) runs optimize into NAME.json, and adds a record of the seconds that it took.
define plan
@mkdir -p '$(PLANS)'; began=$$(date +%s); optimize $(2) $(PLAN_FLAGS) -o '$(PLANS)/$(1).json' && \
  echo "{\"type\":\"run\",\"name\":\"$(1)\",\"seconds\":$$(($$(date +%s) - began))}" >> '$(PLANS)/$(1).json'
endef

# $(call tabulate,SCRIPT,NAMES) prints our figures beside the published ones, and fails if a target is missed.
tabulate = cd '$(PLANS)' && jq -nr -L '$(CURDIR)/planning' -f '$(CURDIR)/planning/$(1).jq' $(2:=.json)

$(PLANNING_EPANET)/epanet-js:
	@$(MAKE) -s -C '$(ROOT)' '$@'
