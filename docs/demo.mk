# The main job on the Hanoi network.

.PHONY: demo
demo: build
	@mkdir -p build/demo
	@echo 'Hanoi as designed for least cost, when demands vary by 10%:'
	bin/robustness hanoi -n 1000000 --demand normal:0.1 --min-pressure 30 --top 5 --format table
	@echo; echo 'What more robust designs cost:'
	bin/optimize hanoi --catalog hanoi --min-pressure 30 --demand normal:0.1 --objectives cost,robustness -o build/demo/front.ndjson
	bin/pareto build/demo/front.ndjson --pick 'robustness>=0.95' | bin/json2inp -o build/demo/design.inp
	bin/pareto build/demo/front.ndjson --thin 15 --format table
