# Speed against EPANET. See docs/speed.md.

# The path of EPANET's shared library. Without it, only our figures are printed.
EPANET_LIB ?=
export EPANET_LIB
ROWS ?= study week batch robustness plant designs pipeline period threads growth
BENCH := $(CURDIR)/build/bench

.PHONY: bench bench-lanes bench-arm64
# Each row is a process of its own, so that none counts the memory of another.
bench: build $(if $(EPANET_LIB),$(BENCH)/toolkit-loop $(BENCH)/period-loop $(BENCH)/whole-run)
	@$(GO_BUILD) -o '$(BENCH)/' ./benchmarks/speed ./internal/netgen/generate
	@for row in about $(ROWS); do '$(BENCH)/speed' -bin '$(BIN)' -work '$(BENCH)' $$row || exit; done

# How full the lanes are, and what else the runs of the row study consist of.
bench-lanes:
	CGO_ENABLED=0 $(GO) test ./solver/internal/lanes -run '^$$' -bench Period

# Counts instructions under qemu-aarch64.
bench-arm64:
	@$(GO_BUILD) -o '$(BENCH)/' ./benchmarks/speed
	@GOOS=linux GOARCH=arm64 $(GO_BUILD) -o '$(BENCH)/arm64/' ./cmd/robustness ./benchmarks/speed
	@'$(BENCH)/speed' -bin '$(BENCH)/arm64' arm64

# EPANET's library expects its host to have loaded libm.
$(BENCH)/%: benchmarks/speed/peer/%.c
	@mkdir -p '$(BENCH)'
	$(CC) -O2 -o '$@' $< -Wl,--no-as-needed -ldl -lm
