# Checks of the solver against EPANET. See docs/validation.md.

NETWORKS ?= 300
TANGLES ?= 100
SEED ?= 1
VARIATIONS ?= 10
VARIED ?= van-zyl net1 net3 ctown d-town ky4 ky10 richmond-skeleton
EPANET_JS := $(CURDIR)/build/epanet-js
RECORD = NODE_PATH='$(EPANET_JS)/node_modules' node benchmarks/compare/record.cjs

.PHONY: parity check-released compare compare-variations recordings

# Runs wsolve on every reference model. Needs Python and Node.js. The recordings of the STALLED
# models hold EPANET's stalled pumps, so these are recorded anew with damping, which avoids the fault.
STALLED := $(patsubst %,$(PIPEWRIGHT_SHARED)/epanet/networks/%.inp,ky10 ky11)
parity: build $(if $(PIPEWRIGHT_SHARED),$(EPANET_JS)/node_modules/epanet-js)
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo 'parity: skipped, since PIPEWRIGHT_SHARED does not name the folder of reference models'
else
	@'$(PIPEWRIGHT_SHARED)/check-parity' '$(BIN)/wsolve' $(filter-out $(STALLED),$(wildcard $(PIPEWRIGHT_SHARED)/epanet/*/*.inp))
	@echo 'parity: $(notdir $(STALLED)) against EPANET with damping; see docs/differences.md'
	@rm -rf build/damped && mkdir -p build/damped && cp $(STALLED) build/damped
	@$(RECORD) --damped build/damped build/damped/*.inp
	@'$(PIPEWRIGHT_SHARED)/check-parity' '$(BIN)/wsolve' build/damped
endif

# What earlier releases offered still works, and what they stored still opens.
check-released: build lib
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo 'check-released: skipped, since PIPEWRIGHT_SHARED does not name the folder of released files'
else
	'$(PIPEWRIGHT_SHARED)/check-released' .
endif

# Compares random networks with EPANET. Needs Node.js.
compare: compare-variations
	rm -rf build/compare
	$(GO) run ./internal/netgen/generate -o build/compare -seed $(SEED) -random $(NETWORKS) -tangle $(TANGLES)
	$(RECORD) build/compare build/compare/*.inp
	PIPEWRIGHT_RECORDINGS='$(CURDIR)/build/compare' $(GO) test -count=1 -run TestFreshRecordings ./solver

# Random schedules, closures and demands on public models must converge wherever they do in EPANET.
compare-variations: $(EPANET_JS)/node_modules/epanet-js
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo '$@: skipped, since PIPEWRIGHT_SHARED does not name the folder of reference models'
else
	rm -rf build/variations
	$(GO) run ./internal/netgen/generate -o build/variations -seed $(SEED) -vary $(VARIATIONS) \
	  $(patsubst %,'$(PIPEWRIGHT_SHARED)/epanet/networks/%.inp',$(VARIED))
	NODE_PATH='$(EPANET_JS)/node_modules' node benchmarks/compare/converge.cjs build/variations
	PIPEWRIGHT_VARIATIONS='$(CURDIR)/build/variations' $(GO) test -count=1 -v -run TestVariationsConverge ./solver
endif

# Records anew what the tests expect of the benchmark networks.
recordings: $(EPANET_JS)/node_modules/epanet-js
	$(RECORD) testdata/recorded $(patsubst testdata/recorded/%.json.gz,testdata/networks/%.inp,$(wildcard testdata/recorded/*))

$(EPANET_JS)/node_modules/epanet-js:
	npm install --prefix '$(EPANET_JS)' --no-audit --no-fund --ignore-scripts epanet-js@0.9.0
