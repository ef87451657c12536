# Savić's two-level study of Anytown.

.PHONY: anytown
anytown: build $(ROOT)/build/epanet-js/node_modules/epanet-js
	$(call plan,anytown,anytown)
	$(call plan,anytown-fuzzy,anytown-fuzzy --start '$(PLANS)/anytown.json')
	@$(CONFIRM_PLANS) anytown.json anytown-fuzzy.json
	@$(call tabulate,anytown,anytown anytown-fuzzy)
