# The Windows library and tools, under Wine. See docs/install.md.

WINDOWS := build/windows
# The script tests to run, as a pattern of go test.
WINDOWS_SCRIPTS ?= .
# CI compiles the tools without optimising, as make cross does.
WINDOWS_GCFLAGS ?=

.PHONY: check-windows check-windows-quick check-windows-lib check-windows-tools
check-windows:
	$(MAKE) --no-print-directory check-windows-lib
	$(MAKE) --no-print-directory check-windows-tools

check-windows-quick:
	$(MAKE) --no-print-directory check-windows WINDOWS_SCRIPTS='paths' WINDOWS_GCFLAGS='all=-N -l'

# The DLL must export what the headers declare, and nothing else.
check-windows-lib: lib-windows
	rm -rf $(WINDOWS)/host
	mkdir -p $(WINDOWS)/host
	sed -n 's/^int DLLEXPORT \(EN[A-Za-z_]*\)(.*/\1/p' $(LIB_HEADERS) | LC_ALL=C sort > $(WINDOWS)/declared
	"$$($(WINDOWS_CC) -print-prog-name=objdump)" -p lib/epanet2.dll | sed -n '/^\[Ordinal\/Name Pointer\]/,/^$$/s/^\t\[.*\] //p' \
	  | LC_ALL=C sort | diff $(WINDOWS)/declared -
	cp lib/epanet2.dll $(WINDOWS)
	$(WINDOWS_CC) $(LIB_CFLAGS) -o $(WINDOWS)/host.exe $(LIB_TESTS)/host.c $(LIB_TESTS)/host_windows.c lib/epanet2.lib
	cd $(WINDOWS)/host && '$(CURDIR)/.ci/with-wine' timeout 300 wine ../host.exe 'Z:$(TOWN)' 500 emulated

# The scripts clear the environment. With another TMPDIR, Debian's Wine would start a server for each command.
WINE_SETTINGS = WINEPREFIX="$(CURDIR)/build/wine" WINEDEBUG=-all LC_ALL=C.UTF-8 \
  WINEPATH="Z:$(CURDIR)/$(WINDOWS)/bin" TMPDIR="$(or $(TMPDIR),/tmp)"

# The scripts run on this system, and find a launcher in place of each tool, and one for cmd.exe.
check-windows-tools:
	mkdir -p $(WINDOWS)/bin $(WINDOWS)/launchers
	GOOS=windows GOARCH=amd64 $(GO_BUILD) $(if $(WINDOWS_GCFLAGS),-gcflags='$(WINDOWS_GCFLAGS)') -o $(WINDOWS)/bin/ $(addprefix ./cmd/,$(TOOLS))
	set -e; for tool in $(TOOLS) cmd; do \
	  printf '#!/bin/sh\n%s exec wine "%s" "$$@"\n' '$(WINE_SETTINGS)' \
	    "$$([ $$tool = cmd ] || echo '$(CURDIR)/$(WINDOWS)/bin/')$$tool.exe" > $(WINDOWS)/launchers/$$tool; \
	  chmod +x $(WINDOWS)/launchers/$$tool; \
	done
	CGO_ENABLED=0 .ci/with-wine $(GO) test -trimpath -vet=off -count=1 -timeout 30m ./cmd -run 'TestScripts/$(WINDOWS_SCRIPTS)' \
	  -wine '$(CURDIR)/$(WINDOWS)/launchers'
