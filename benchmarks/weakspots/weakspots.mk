# fireflow and criticality against EPANET and WNTR. See docs/weak-spots.md.

PYTHON ?= python3
WEAK_SPOT_PEERS := $(addprefix build/weakspots/,fire-bisection outage-loop)

.PHONY: bench-weak-spots check-segments
bench-weak-spots: build $(WEAK_SPOT_PEERS)
	@test -n '$(EPANET_LIB)' -a -n '$(PIPEWRIGHT_SHARED)' || { echo 'set EPANET_LIB and PIPEWRIGHT_SHARED' >&2; exit 2; }
	@$(PYTHON) benchmarks/weakspots/compare.py bin build/weakspots '$(EPANET_LIB)' '$(PIPEWRIGHT_SHARED)/epanet/networks' $(STUDIES)

# PYTHON must have the package wntr.
check-segments: build
	@test -n '$(PIPEWRIGHT_SHARED)' || { echo 'set PIPEWRIGHT_SHARED' >&2; exit 2; }
	@$(PYTHON) benchmarks/weakspots/segments.py bin $(patsubst %,'$(PIPEWRIGHT_SHARED)/epanet/networks/%.inp',net3 ky4 net6)

build/weakspots/%: benchmarks/weakspots/%.c benchmarks/weakspots/peer.h
	@mkdir -p build/weakspots
	$(CC) -O2 -o '$@' $< -ldl -lm
