# The toolkit library: a C front and the Go engine, in one file for each system. See docs/toolkit.md.

FRONT := cmd/libepanet2/front
FRONT_SOURCES := $(addprefix $(FRONT)/,accessors.c api.c handles.c mirror.c)
LIB_HEADERS := $(wildcard cmd/libepanet2/include/*.h)
LIB_CFLAGS := -std=gnu11 -O2 -Wall -Wextra -Icmd/libepanet2/include
LIB_STRIP ?= -s -w
WINDOWS_CC ?= x86_64-w64-mingw32-gcc
ARM64_CC ?= aarch64-linux-gnu-gcc

# Builds the engine with the compiler $(1). The Go tool does not see the front's headers, so it is given their sum.
build_engine = CGO_ENABLED=1 CC='$(1)' CGO_CFLAGS="-O2 -DFRONT_SUM=$$(cat $(FRONT)/call.h $(FRONT)/functions.def | cksum | cut -d' ' -f1)" \
  $(GO) build -trimpath -buildvcs=false

.PHONY: lib lib-linux lib-arm64 lib-windows lib-macos
ON_MACOS := $(filter Darwin,$(shell uname -s))
lib: $(if $(ON_MACOS),lib-macos,lib-linux)
LIB_FILES := $(if $(ON_MACOS),lib/libepanet2.dylib,lib/libepanet2.so lib/libepanet2.so.2)

# On Linux the front carries the engine as data, so that each forked process can load its own.
LIB_DIR ?= lib
LIB_WORK ?= build/lib
MACHINE = $(shell $(CC) -dumpmachine)
FIRST_GLIBC = $(if $(findstring musl,$(MACHINE)),,$(if $(filter x86_64-%,$(MACHINE)),2.2.5,$(if $(filter aarch64-%,$(MACHINE)),2.17)))
GLIBC_STUBS = $(if $(FIRST_GLIBC),$(LIB_WORK)/glibc/libpthread.so.0 $(LIB_WORK)/glibc/libdl.so.2)
link_front = $(CC) $(LIB_CFLAGS) -fPIC -shared -fvisibility=hidden -fno-semantic-interposition -DENGINE_FILE='"$(LIB_WORK)/engine.so"' \
  -Wl,-soname,libepanet2.so -Wl,-z,nodelete -Wl,-Bsymbolic $(FRONT_SOURCES) $(FRONT)/engine_embedded.c $(GLIBC_STUBS) -pthread -ldl

lib-linux:
	mkdir -p $(LIB_DIR) $(LIB_WORK)/glibc
	set -e; for stub in $(GLIBC_STUBS); do \
	  echo 'GLIBC_$(FIRST_GLIBC) { global: *; };' > $$stub.map; \
	  $(CC) -shared -fPIC -nostdlib -fno-builtin $$(case $$stub in *libdl*) echo -DLIBDL; esac) \
	    -Wl,-soname,$${stub##*/} -Wl,--version-script,$$stub.map -o $$stub cmd/libepanet2/glibc/stubs.c; \
	done
	$(call build_engine,$(CC)) -buildmode=c-shared -ldflags '$(LIB_STRIP) -extldflags "$(abspath $(GLIBC_STUBS))"' -o $(LIB_WORK)/engine.so ./cmd/libepanet2
	$(link_front) -o $(LIB_DIR)/libepanet2.so.new
	mv $(LIB_DIR)/libepanet2.so.new $(LIB_DIR)/libepanet2.so
	ln -sf libepanet2.so $(LIB_DIR)/libepanet2.so.2

FOR_ARM64 = GOOS=linux GOARCH=arm64 CC=$(ARM64_CC) LIB_DIR=lib/arm64 LIB_WORK=build/lib-arm64
lib-arm64:
	$(MAKE) --no-print-directory lib-linux $(FOR_ARM64)

# The engine's objects ask for exports of their own, which the DLL must not have.
lib-windows:
	mkdir -p lib build/lib-windows
	GOOS=windows GOARCH=amd64 $(call build_engine,$(WINDOWS_CC)) -buildmode=c-archive -ldflags '$(LIB_STRIP)' \
	  -o build/lib-windows/engine.a ./cmd/libepanet2
	"$$($(WINDOWS_CC) -print-prog-name=objcopy)" --remove-section=.drectve build/lib-windows/engine.a
	$(WINDOWS_CC) $(LIB_CFLAGS) -shared -static-libgcc -s -o lib/epanet2.dll $(FRONT_SOURCES) $(FRONT)/engine_linked.c \
	  build/lib-windows/engine.a -Wl,--out-implib,lib/epanet2.lib -Wl,--output-def,lib/epanet2.def
	{ echo 'LIBRARY epanet2.dll'; sed 's/ @[0-9]*$$//' lib/epanet2.def; } > build/lib-windows/epanet2.def
	mv build/lib-windows/epanet2.def lib/epanet2.def

# To be run on a Mac. It has never been.
lib-macos:
	mkdir -p lib build/lib-macos
	$(call build_engine,$(CC)) -buildmode=c-archive -ldflags -w -o build/lib-macos/engine.a ./cmd/libepanet2
	$(CC) $(LIB_CFLAGS) -dynamiclib -fvisibility=hidden -install_name @rpath/libepanet2.dylib '-Wl,-exported_symbol,_EN*' \
	  -o lib/libepanet2.dylib $(FRONT_SOURCES) $(FRONT)/engine_linked.c build/lib-macos/engine.a -framework CoreFoundation -lresolv

include cmd/libepanet2/tests/tests.mk
