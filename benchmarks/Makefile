# The studies of the papers and the search benchmarks, one .mk file each.

GO ?= go
ROOT := $(abspath ..)
BIN := $(ROOT)/bin
DATA := $(ROOT)/testdata
PIPEWRIGHT_SHARED ?=
export PIPEWRIGHT_SHARED
export PATH := $(BIN):$(PATH)

.PHONY: list build
list:
	@echo Targets: $$(sed -n 's/^\.PHONY://p' *.mk)

build:
	@$(MAKE) -s -C $(ROOT) build

-include *.mk
