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
