# Installation and release archives.

PREFIX ?= /usr/local
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64
SHARE := build/share

.PHONY: share install install-lib uninstall dist check-install

# Man pages and completions come from the binaries. runepanet takes EPANET's arguments, and the same flags for these.
share: build
	rm -rf $(SHARE)
	mkdir -p $(addprefix $(SHARE)/,man/man1 bash-completion/completions zsh/site-functions fish/vendor_completions.d doc/pipewright)
	set -e; for tool in $(TOOLS); do \
	  bin/$$tool --man > $(SHARE)/man/man1/$$tool.1; \
	  bin/$$tool --completion bash > $(SHARE)/bash-completion/completions/$$tool; \
	  bin/$$tool --completion zsh > $(SHARE)/zsh/site-functions/_$$tool; \
	  bin/$$tool --completion fish > $(SHARE)/fish/vendor_completions.d/$$tool.fish; \
	done
	git ls-files README.md docs testdata/README.md testdata/networks testdata/catalogs testdata/limits testdata/problems 2>/dev/null \
	  | grep . > build/manual.list || find README.md docs testdata -type f > build/manual.list
	tar -cf - -T build/manual.list | tar -xf - -C $(SHARE)/doc/pipewright
	GO='$(GO)' .ci/third-party-notices $(addprefix ./cmd/,$(TOOLS)) > $(SHARE)/doc/pipewright/THIRD-PARTY-NOTICES

install: share
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 $(addprefix bin/,$(TOOLS)) '$(DESTDIR)$(PREFIX)/bin'
	cp -R $(SHARE) '$(DESTDIR)$(PREFIX)'

# The library gets folders of its own, so that it replaces EPANET's only where it is asked to.
install-lib: lib
	mkdir -p '$(DESTDIR)$(PREFIX)/lib/pipewright' '$(DESTDIR)$(PREFIX)/include/pipewright'
	rm -f '$(DESTDIR)$(PREFIX)'/lib/pipewright/libepanet2.*
	cp -P $(LIB_FILES) '$(DESTDIR)$(PREFIX)/lib/pipewright'
	install -m 644 $(LIB_HEADERS) '$(DESTDIR)$(PREFIX)/include/pipewright'

uninstall:
	cd '$(DESTDIR)$(PREFIX)' && rm -rf share/doc/pipewright lib/pipewright include/pipewright \
	  $(foreach tool,$(TOOLS),bin/$(tool) share/man/man1/$(tool).1 share/bash-completion/completions/$(tool) \
	    share/zsh/site-functions/_$(tool) share/fish/vendor_completions.d/$(tool).fish)

dist: $(addprefix dist-,$(PLATFORMS))
	cd dist && { sha256sum pipewright-* 2>/dev/null || shasum -a 256 pipewright-*; } > SHA256SUMS

dist-%: NAME = pipewright-$(VERSION)-$*
dist-%: share
	rm -rf build/$(NAME) dist/$(NAME).*
	mkdir -p dist build/$(NAME)/bin
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(GO_BUILD) -o build/$(NAME)/bin/ $(addprefix ./cmd/,$(TOOLS))
	cp -R $(SHARE) build/$(NAME)
	$(MAKE) --no-print-directory archived-lib-$* INTO=build/$(NAME)
	cd build && $(if $(findstring windows,$*),zip -qr ../dist/$(NAME).zip,tar -czf ../dist/$(NAME).tar.gz) $(NAME)
	rm -rf build/$(NAME)

# The compiler, the target and the files of each archive's library. That of macOS can be built only on a Mac.
NATIVE = $(shell $(GO) env GOHOSTOS)-$(shell $(GO) env GOHOSTARCH)
ARCHIVED_LIB_linux-arm64 = $(ARM64_CC) lib-arm64 $(addprefix lib/arm64/libepanet2.,so so.2)
ARCHIVED_LIB_windows-amd64 = $(WINDOWS_CC) lib-windows $(addprefix lib/epanet2.,dll lib def)

archived-lib-%: LIB = $(if $(filter $(NATIVE),$*),$(firstword $(CC)) lib $(LIB_FILES),$(ARCHIVED_LIB_$*))
archived-lib-%:
	if command -v '$(firstword $(LIB))' >/dev/null; then \
	  $(MAKE) --no-print-directory $(word 2,$(LIB)) && mkdir -p $(INTO)/lib/pipewright $(INTO)/include/pipewright && \
	  cp -P $(wordlist 3,9,$(LIB)) $(INTO)/lib/pipewright && cp $(LIB_HEADERS) $(INTO)/include/pipewright; \
	else \
	  echo 'dist: the archive for $* gets no toolkit library, for want of $(or $(firstword $(LIB)),a compiler for it)' >&2; \
	fi

check-install:
	GO='$(GO)' .ci/check-install
