# The checks of the toolkit library.

LIB_TESTS := cmd/libepanet2/tests
TOWN := $(CURDIR)/solver/toolkit/testdata/town.inp
PYTHON ?= python3
CYCLES ?= 100000
# What runs a program of the library's architecture.
EMULATOR ?=

.PHONY: check-lib check-lib-c check-lib-glibc check-lib-python check-lib-arm64
check-lib: check-lib-c check-lib-glibc check-lib-python

# Needs localedef and its character maps (Debian: locales). It exits with 1 on mere warnings.
check-lib-c: lib
	rm -rf $(LIB_WORK)/host $(LIB_WORK)/locales
	mkdir -p $(LIB_WORK)/host $(LIB_WORK)/locales
	localedef --quiet -c -i $(LIB_TESTS)/comma.locale $(LIB_WORK)/locales/comma || test $$? = 1
	$(CC) $(LIB_CFLAGS) -o $(LIB_WORK)/host.test $(LIB_TESTS)/host.c $(LIB_TESTS)/host_linux.c -L$(LIB_DIR) -lepanet2 -pthread -lm
	cd $(LIB_WORK)/host && LOCPATH=../locales LD_LIBRARY_PATH='$(CURDIR)/$(LIB_DIR)' $(EMULATOR) ../host.test '$(TOWN)' $(CYCLES) \
	  $(if $(EMULATOR),emulated)

# Fails if the front or the engine asks for a symbol that glibc 2.17 lacks.
check-lib-glibc: lib
	"$$($(CC) -print-prog-name=objdump)" -T $(LIB_DIR)/libepanet2.so $(LIB_WORK)/engine.so > $(LIB_WORK)/symbols
	grep -q 'GLIBC_.* pthread_create' $(LIB_WORK)/symbols
	! grep -E 'GLIBC_(2\.(1[89]|[2-9][0-9])|[3-9])' $(LIB_WORK)/symbols

# With EPANET_LIB it also compares with EPANET's library, and under WNTR if Python has that.
# It runs in build/, since EPANET leaves temporary files where it runs.
check-lib-python: lib build
	$(link_front) -DWITHOUT_MIRROR -Wl,-soname,without-mirror.so -o build/lib/without-mirror.so
	cd build/lib && $(PYTHON) -B -m unittest discover -v -s '$(CURDIR)/$(LIB_TESTS)'

# Debian: gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
check-lib-arm64:
	$(MAKE) --no-print-directory check-lib-c check-lib-glibc $(FOR_ARM64) CYCLES=300 EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu'
