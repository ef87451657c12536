# The loops of toolkit scripts, on our library and on EPANET's. See docs/toolkit.md.

# principal, all, or the name of one loop.
LOOPS ?= all
LOOP_NETWORKS ?= hanoi-3 net3 kl
LOOP_SECONDS ?= 0.3
LOOP_SOURCES := $(addprefix benchmarks/toolkit/,main.c loops.c)

build/bench/toolkit-loops: $(LOOP_SOURCES) benchmarks/toolkit/study.h
	@mkdir -p $(@D)
	$(CC) $(LIB_CFLAGS) -Wno-unused-parameter -o $@ $(LOOP_SOURCES) -ldl -lm

.PHONY: bench-lib
bench-lib: lib build/bench/toolkit-loops
	@test -n '$(PIPEWRIGHT_SHARED)' || { echo 'bench-lib: PIPEWRIGHT_SHARED must name the folder of reference models'; exit 1; }
	@test -n '$(EPANET_LIB)' || { echo "bench-lib: EPANET_LIB must name EPANET's library"; exit 1; }
	cd build/bench && ./toolkit-loops '$(CURDIR)/lib/libepanet2.so' '$(abspath $(EPANET_LIB))' $(LOOP_SECONDS) $(LOOPS) \
	  $(LOOP_NETWORKS:%='$(abspath $(PIPEWRIGHT_SHARED))/epanet/networks/%.inp')
