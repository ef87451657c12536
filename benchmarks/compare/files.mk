# Checks of the input files and of water quality, of which the first three need Node.js, and the pictures.

FUZZTIME ?= 10m
WITH_EPANET = NODE_PATH='$(CURDIR)/build/epanet-js/node_modules' node
# The models with recorded results: those of the reference folder if it is named, else the project's own.
RECORDED_MODELS = $(patsubst %.json.gz,%.inp,$(wildcard $(if $(PIPEWRIGHT_SHARED),$(PIPEWRIGHT_SHARED)/epanet/*,testdata/cases)/*.json.gz))
SAY_IF_UNSHARED = $(if $(PIPEWRIGHT_SHARED),,@echo '$@: the public models are skipped, since PIPEWRIGHT_SHARED does not name their folder')

.PHONY: roundtrip compare-quality quality-recordings fuzz pictures

# inp2json | json2inp keeps every model, and EPANET reads what it writes.
roundtrip: build $(CURDIR)/build/epanet-js/node_modules/epanet-js
	$(SAY_IF_UNSHARED)
	@$(WITH_EPANET) benchmarks/compare/roundtrip.cjs '$(BIN)' $(RECORDED_MODELS)

# Water quality at every node and report time, against EPANET.
compare-quality: build $(CURDIR)/build/epanet-js/node_modules/epanet-js
	$(SAY_IF_UNSHARED)
	@$(WITH_EPANET) benchmarks/compare/quality.cjs compare '$(BIN)/wsolve' solver/internal/quality/testdata/town.inp $(RECORDED_MODELS)

# Records anew what the tests of solver/internal/quality expect.
quality-recordings: $(CURDIR)/build/epanet-js/node_modules/epanet-js
	$(WITH_EPANET) benchmarks/compare/quality.cjs record solver/internal/quality/testdata

# Fuzzes each reader in turn. A word is PACKAGE:TARGET.
FUZZED ?= inp:FuzzRead tools/internal/stream:FuzzReader tools/internal/modelio:FuzzRecords tools/wsolve:FuzzStream \
  tools/internal/sheet:FuzzRead tools/internal/problem:FuzzCompile
fuzz:
	for pair in $(FUZZED); do \
	  $(GO) test -run '^$$' -fuzz "^$${pair#*:}\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x "./$${pair%:*}" || exit; \
	done

# The pictures of docs/pictures.md, by the commands that it shows.
pictures: build
	mkdir -p docs/pictures
	'$(BIN)/optimize' hanoi --catalog hanoi --min-pressure 30 --demand normal:0.1 --objectives cost,robustness | \
	  '$(BIN)/pareto' --pick 'robustness>=0.95' --plot docs/pictures/front.svg > /dev/null
	'$(BIN)/robustness' hanoi -n 10000 --demand normal:0.1 --min-pressure 30 --plot docs/pictures/failures.svg > /dev/null
	'$(BIN)/optimize' --problem new-york | '$(BIN)/pareto' --map docs/pictures/works.svg > /dev/null
