# Checks of the solver against EPANET. See docs/validation.md.

NETWORKS ?= 300
TANGLES ?= 100
SEED ?= 1
EPANET_JS := $(CURDIR)/build/epanet-js
RECORD = NODE_PATH='$(EPANET_JS)/node_modules' node benchmarks/compare/record.cjs

.PHONY: parity check-released compare recordings

# Runs wsolve on every reference model. Needs Python.
parity: build
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo 'parity: skipped, since PIPEWRIGHT_SHARED does not name the folder of reference models'
else
	'$(PIPEWRIGHT_SHARED)/check-parity' '$(BIN)/wsolve'
endif

# What earlier releases offered still works, and what they stored still opens.
check-released: build lib
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo 'check-released: skipped, since PIPEWRIGHT_SHARED does not name the folder of released files'
else
	'$(PIPEWRIGHT_SHARED)/check-released' .
endif

# Compares random networks with EPANET. Needs Node.js.
compare: $(EPANET_JS)/node_modules/epanet-js
	rm -rf build/compare
	$(GO) run ./internal/netgen/generate -o build/compare -seed $(SEED) -random $(NETWORKS) -tangle $(TANGLES)
	$(RECORD) build/compare build/compare/*.inp
	PIPEWRIGHT_RECORDINGS='$(CURDIR)/build/compare' $(GO) test -count=1 -run TestFreshRecordings ./solver

# Records anew what the tests expect of the benchmark networks.
recordings: $(EPANET_JS)/node_modules/epanet-js
	$(RECORD) testdata/recorded $(patsubst testdata/recorded/%.json.gz,testdata/networks/%.inp,$(wildcard testdata/recorded/*))

$(EPANET_JS)/node_modules/epanet-js:
	npm install --prefix '$(EPANET_JS)' --no-audit --no-fund --ignore-scripts epanet-js@0.9.0
