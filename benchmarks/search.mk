# The default search against the best-known designs, and against the other searches.
# Pescara, Modena, Balerma and the reference fronts need PIPEWRIGHT_SHARED. See search.md.

SEARCH_FLAGS ?=
SEARCH = python3 $(ROOT)/benchmarks/search/run.py --data $(DATA) $(SEARCH_FLAGS)

.PHONY: search search-small search-medium search-fossolo search-large search-targets search-fronts search-methods search-threads
.PHONY: search-deadline
search: search-deadline
search: search-small search-medium search-fossolo search-large search-targets search-fronts search-methods search-threads

search-small: build
	@$(SEARCH) costs --seeds 20 --limit 2 --margin 0 two-loop hanoi new-york

search-medium: build
	@$(SEARCH) costs --limit 60 --margin 0.02 fossolo pescara

search-fossolo: build
	@$(SEARCH) costs --limit 20 --margin 0 --evaluations 850000 fossolo

search-large: build
	@$(SEARCH) costs --limit 600 modena balerma

search-targets: build
	@$(SEARCH) targets --limit 30 new-york hanoi two-loop

search-fronts: build
	@$(SEARCH) fronts --limit 45 --ratio 0.995 two-loop hanoi new-york fossolo
	@$(SEARCH) fronts --limit 600 --ratio 0.98 pescara modena balerma

search-methods: build
	@$(SEARCH) methods --limit 2 hanoi fossolo modena

search-threads: build
	@$(SEARCH) threads hanoi fossolo

# A front of robustness on ky4 against its --time, and against Ctrl-C.
search-deadline: build
	@python3 -B search/deadline.py '$(DATA)'
