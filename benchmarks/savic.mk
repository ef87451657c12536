# Savić's New York study by every treatment of uncertainty. SEEDS=5 repeats each search and shows the range.
.PHONY: savic
savic: build
	@python3 -B uncertainty/savic.py --seeds $(or $(SEEDS),1)
