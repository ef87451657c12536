# Gravity-fed villages (Babonneau, Gilbert, Piller and Vial). See babonneau.md.

.PHONY: babonneau babonneau-gonum
babonneau:
	@$(if $(PIPEWRIGHT_SHARED),,echo 'El Bihajua is skipped: PIPEWRIGHT_SHARED is not set.')
	@$(GO) run ../tools/internal/method/village/tables $(DATA)/problems/village.toml $(if $(PIPEWRIGHT_SHARED),'$(PIPEWRIGHT_SHARED)/village/El_Bihajua.tpo')
	@echo; echo 'Published, for four villages of 61 to 269 faucets: 16 to 40 fail without protection and none'
	@echo 'with it, at a price of 4.2% to 20.4%; about 3 iterations; 7.1 s for 10,000 scenarios of the largest.'; echo
	$(GO) test ../tools/internal/method/village -run '^$$' -bench GLPK -benchtime 1x -cpu 1
	$(GO) test ../tools/internal/method/village -run '^$$' -bench 'Design|Scenarios' -benchtime 3x -cpu 1

# Why the project has a solver of its own.
babonneau-gonum:
	$(GO) test ../tools/internal/method/village -run '^$$' -bench Gonum -benchtime 1x -cpu 1
