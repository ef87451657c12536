# Static checks. They need flake8, mypy and shellcheck; golangci-lint is installed under build/.

GOLANGCI_VERSION := 2.12.2
GOLANGCI_LINT ?= $(CURDIR)/build/golangci-lint-$(GOLANGCI_VERSION)/bin/golangci-lint
# Lists the tracked scripts whose first line names the interpreter $(1), and the files named *.$(2).
scripts_in = $(sort $(shell git grep -nI '^\#!.*$(1)' | sed -n 's/:1:\#!.*//p'; git ls-files '*.$(2)'))
CROSS ?= linux/arm64 darwin/arm64 windows/amd64
PYTHON_FILES = $(call scripts_in,python,py)

.PHONY: lint cross check-kernels check-neon
lint: $(GOLANGCI_LINT)
	@unformatted=$$(git ls-files '*.go' | xargs gofmt -l); test -z "$$unformatted" || { echo "gofmt: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(GOLANGCI_LINT) run ./...
	flake8 --max-line-length 130 $(PYTHON_FILES)
	set -e; for file in $(PYTHON_FILES); do mypy --strict --cache-dir build/mypy --no-error-summary $$file; done
	shellcheck $(call scripts_in,[/ ]\(ba\)\?sh,sh)

# Compiling it takes minutes, so a built one is preferred.
$(GOLANGCI_LINT):
	micromamba create -qy -p '$(@D:/bin=)' --override-channels -c conda-forge golangci-lint=$(GOLANGCI_VERSION) || \
	  GOBIN='$(@D)' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_VERSION)

# Fails if the committed assembly is not what its generators write.
check-kernels:
	$(GO) generate ./...
	git diff --exit-code --stat -- '*.s' '*/stubs_*.go'

# Runs the NEON kernels against their Go twins and the general solver, under emulation.
TEST_ARM64 = GOOS=linux GOARCH=arm64 CGO_ENABLED=0 $(GO) test -vet=off -exec qemu-aarch64
check-neon:
	$(TEST_ARM64) ./internal/sparse ./internal/vec ./solver/internal/kernel
	$(TEST_ARM64) ./solver/internal/hydraulic -run Twin
	$(TEST_ARM64) ./solver/internal/lanes -run 'RandomPipe|PeriodsOfRandom|Impossible|AbsentPipes' -seeds 6

# Checks that the tools compile for the other systems that have an archive. Optimising would only take longer.
cross:
	set -e; for platform in $(CROSS); do \
	  GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO_BUILD) -gcflags='all=-N -l' $(addprefix ./cmd/,$(TOOLS)); \
	done
