# Pipewright. See README.md for the targets; the included files hold those beyond building and testing.

GO ?= go
BIN := $(CURDIR)/bin
TOOLS := $(filter-out libepanet2,$(patsubst cmd/%/main.go,%,$(wildcard cmd/*/main.go)))
VERSION ?= $(shell git describe --tags --always 2>/dev/null || echo devel)
# The tags leave out a Markdown parser and the PDF back end of gonum/plot, which would slow every start.
GO_BUILD = CGO_ENABLED=0 $(GO) build -tags urfave_cli_no_docs,minimal -trimpath -buildvcs=false -ldflags '-s -w -X pipewright/tools/internal/cli.version=$(VERSION)'

# The folder of reference networks and recorded results, for the checks that need it.
PIPEWRIGHT_SHARED ?=
export PIPEWRIGHT_SHARED

.PHONY: build test clean
build:
	$(GO_BUILD) -o '$(BIN)/' $(addprefix ./cmd/,$(TOOLS))

# The command-line tests run binaries whose sources the test cache cannot see. make lint runs go vet.
test:
	CGO_ENABLED=0 $(GO) test -trimpath -vet=off -count=1 ./...

clean:
	rm -rf bin lib dist build

include docs/demo.mk cmd/install.mk cmd/libepanet2/lib.mk $(wildcard .ci/*.mk benchmarks/*/*.mk)
