# libepanet2.so: a C front that carries the Go engine inside itself. Linux only.

FRONT := cmd/libepanet2/front
ENGINE := build/lib/engine.so
LIB_CFLAGS := -std=gnu11 -O2 -Wall -Wextra -Icmd/libepanet2/include

.PHONY: lib
lib:
	mkdir -p lib $(dir $(ENGINE))
	CGO_ENABLED=1 CGO_CFLAGS="-O2 -DFRONT_SUM=$$(cat $(FRONT)/call.h $(FRONT)/functions.def | cksum | cut -d' ' -f1)" \
	  $(GO) build -trimpath -buildvcs=false -buildmode=c-shared -ldflags '-s -w' -o $(ENGINE) ./cmd/libepanet2
	$(CC) $(LIB_CFLAGS) -fPIC -shared -fvisibility=hidden -fno-semantic-interposition -DENGINE_FILE='"$(ENGINE)"' \
	  -Wl,-soname,libepanet2.so -Wl,-z,nodelete -Wl,-Bsymbolic -o lib/libepanet2.so.new $(FRONT)/*.c -pthread -ldl
	mv lib/libepanet2.so.new lib/libepanet2.so

LIB_TESTS := cmd/libepanet2/tests
PYTHON ?= python3
CYCLES ?= 100000

.PHONY: check-lib check-lib-c check-lib-python
check-lib: check-lib-c check-lib-python

# Needs localedef and its character maps (Debian: locales). It exits with 1 on mere warnings.
check-lib-c: lib
	rm -rf build/lib/host build/lib/locales
	mkdir -p build/lib/host build/lib/locales
	localedef --quiet -c -i $(LIB_TESTS)/comma.locale build/lib/locales/comma || test $$? = 1
	$(CC) $(LIB_CFLAGS) -o build/lib/host.test $(LIB_TESTS)/host.c -Llib -lepanet2 -pthread -lm
	cd build/lib/host && LOCPATH=../locales LD_LIBRARY_PATH='$(CURDIR)/lib' ../host.test '$(CURDIR)/solver/toolkit/testdata/town.inp' $(CYCLES)

# With EPANET_LIB it also compares with EPANET's library, and under WNTR if Python has that.
# It runs in build/, since EPANET leaves temporary files where it runs.
check-lib-python: lib build
	cd build/lib && $(PYTHON) -B -m unittest discover -v -s '$(CURDIR)/$(LIB_TESTS)'

# Microseconds a solve of the usual Monte Carlo loop on each library: the best of five turns.
.PHONY: bench-lib
bench-lib: lib
	@test -n '$(PIPEWRIGHT_SHARED)' || { echo 'bench-lib: PIPEWRIGHT_SHARED must name the folder of reference models'; exit 1; }
	@test -n '$(EPANET_LIB)' || echo 'bench-lib: EPANET_LIB does not name the library of EPANET, so only ours is timed'
	$(CC) -O2 -o build/lib/toolkit-loop '$(PIPEWRIGHT_SHARED)/epanet/toolkit-loop.c' -ldl -lm
	@set -e; for run in hanoi-3:20000 mod:2000 kl:500; do \
	  for turn in 1 2 3 4 5; do for library in $(CURDIR)/lib/libepanet2.so $(EPANET_LIB); do \
	    time=$$(build/lib/toolkit-loop $$library '$(PIPEWRIGHT_SHARED)'/epanet/networks/$${run%:*}.inp $${run#*:}); \
	    echo $${run%:*} $$library $$time; \
	  done; done > build/lib/times; \
	  LC_ALL=C sort -k2,2 -k3,3n build/lib/times | awk '!seen[$$2]++'; \
	done
