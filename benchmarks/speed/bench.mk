# Speed against EPANET. See docs/speed.md.

# The path of EPANET's shared library. Without it, only our figures are printed.
EPANET_LIB ?=
export EPANET_LIB
ROWS ?= batch robustness plant designs pipeline period threads growth limit
BENCH := $(CURDIR)/build/bench

.PHONY: bench
# Each row is a process of its own, so that none counts the memory of another.
bench: build $(if $(EPANET_LIB),$(BENCH)/toolkit-loop $(BENCH)/whole-run)
	@$(GO_BUILD) -o '$(BENCH)/' ./benchmarks/speed ./internal/netgen/generate
	@for row in about $(ROWS); do '$(BENCH)/speed' -bin '$(BIN)' -work '$(BENCH)' $$row || exit; done

$(BENCH)/%: benchmarks/speed/peer/%.c
	@mkdir -p '$(BENCH)'
	$(CC) -O2 -o '$@' $< -ldl -lm
