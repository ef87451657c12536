# Savić's New York study by every treatment of uncertainty.
.PHONY: savic
savic: build
	@python3 -B uncertainty/savic.py
