# Pham's fronts of cost against robustness for Two-loop and Hanoi.
.PHONY: pham
pham: build
	@python3 -B uncertainty/pham.py
	@python3 -B uncertainty/pham.py 10.5088
