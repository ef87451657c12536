# libepanet2.so: a C front that carries the Go engine inside itself. Linux only.

FRONT := cmd/libepanet2/front
ENGINE := build/lib/engine.so
LIB_CFLAGS := -std=gnu11 -O2 -Wall -Wextra -Iinclude

.PHONY: lib
lib:
	mkdir -p lib $(dir $(ENGINE))
	CGO_ENABLED=1 CGO_CFLAGS="-O2 -DFRONT_SUM=$$(cat $(FRONT)/call.h $(FRONT)/functions.def | cksum | cut -d' ' -f1)" \
	  $(GO) build -trimpath -buildvcs=false -buildmode=c-shared -ldflags '-s -w' -o $(ENGINE) ./cmd/libepanet2
	$(CC) $(LIB_CFLAGS) -fPIC -shared -fvisibility=hidden -fno-semantic-interposition -DENGINE_FILE='"$(ENGINE)"' \
	  -Wl,-soname,libepanet2.so -Wl,-z,nodelete -Wl,-Bsymbolic -o lib/libepanet2.so.new $(FRONT)/*.c -pthread -ldl
	mv lib/libepanet2.so.new lib/libepanet2.so
