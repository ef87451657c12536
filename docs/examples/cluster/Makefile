# An experiment for one machine or a cluster: search from several seeds, search again
# from their joined front, pick a design, and verify it with a large study in shards.
#
#   make -j 8       on this machine
#   make parallel   through GNU parallel; PARALLEL='-S host1,host2 --workdir .' spreads it
#   make slurm      as Slurm job arrays; SBATCH_PARTITION and the like are honoured
#
# Every file is written whole or not at all, so a second run redoes only what is missing.

PROBLEM ?= hanoi
SEEDS ?= 1 2 3 4
SEARCH ?= --objectives cost,robustness
PICK ?= robustness>=0.95
SAMPLES ?= 100000000
SHARDS ?= 16
OUT ?= results
export PROBLEM SEEDS SEARCH PICK SAMPLES SHARDS OUT

FIRST := $(SEEDS:%=$(OUT)/first-%.ndjson)
SECOND := $(SEEDS:%=$(OUT)/second-%.ndjson)
PARTS := $(patsubst %,$(OUT)/shard-%-of-$(SHARDS).ndjson,$(shell seq 0 $$(($(SHARDS) - 1))))
# A search that was killed goes on from its checkpoint.
OPTIMIZE = optimize --problem $(PROBLEM) $(SEARCH) --seed $* --threads 1 --quiet --checkpoint $@.checkpoint -o $@

.PHONY: all parallel slurm
.DELETE_ON_ERROR:
all: $(OUT)/robustness.ndjson $(OUT)/design.inp

parallel slurm: | $(OUT)
	./scatter $@ $(FIRST)
	$(MAKE) $(OUT)/first.ndjson
	./scatter $@ $(SECOND)
	$(MAKE) $(OUT)/design.ndjson
	./scatter $@ $(PARTS)
	$(MAKE) all

$(OUT):
	mkdir -p $@

$(FIRST): $(OUT)/first-%.ndjson: $(wildcard $(PROBLEM)) | $(OUT)
	$(OPTIMIZE)
	rm -f $@.checkpoint

$(OUT)/first.ndjson: $(FIRST)
	pareto $^ -o $@

$(SECOND): $(OUT)/second-%.ndjson: $(OUT)/first.ndjson
	$(OPTIMIZE) --start $<
	rm -f $@.checkpoint

$(OUT)/front.ndjson: $(OUT)/first.ndjson $(SECOND)
	pareto $^ -o $@

$(OUT)/design.ndjson: $(OUT)/front.ndjson
	pareto $< --pick '$(PICK)' -o $@

$(OUT)/design.inp: $(OUT)/design.ndjson
	json2inp $< -o $@

$(PARTS): $(OUT)/shard-%-of-$(SHARDS).ndjson: $(OUT)/design.ndjson
	robustness $< -n $(SAMPLES) --shard $*/$(SHARDS) --threads 1 -o $@

$(OUT)/robustness.ndjson: $(PARTS)
	robustness --merge $^ -o $@
