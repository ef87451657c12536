# The reinforcement search against an engineer's greedy method, with each design confirmed in EPANET.
# It needs PIPEWRIGHT_SHARED, and EPANET_LIB to name a native EPANET 2.3 library. See docs/reinforcement.md.

# Any of costs, short, targets, front and exnet; problems by name; seeds as numbers. Empty means all, and five seeds.
TABLES ?=
PROBLEMS ?=
SEEDS ?=

.PHONY: reinforcement
reinforcement: build
	@python3 $(ROOT)/benchmarks/reinforcement/run.py --tables $(TABLES) --problems $(PROBLEMS) --seeds $(SEEDS)
