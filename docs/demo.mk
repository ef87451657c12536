# The main job: a week's robustness of a network with tanks and pumps, and then designs for a simple one.

.PHONY: demo
demo: build
	@mkdir -p build/demo
	@echo "EPANET's Net3, with two pumps and three tanks, in 10,000 summer weeks:"
	bin/robustness net3 --duration 7d --demand normal:0.1 --common-demand uniform:1:1.2 --roughness uniform:0.85:1 \
		--min-pressure 35 --top 5 --format table --plot build/demo/failures.png
	@echo; echo 'What more robust designs of Hanoi cost, when demands vary by 10%:'
	bin/optimize hanoi --catalog hanoi --min-pressure 30 --demand normal:0.1 --objectives cost,robustness -o build/demo/front.ndjson
	bin/pareto build/demo/front.ndjson --pick 'robustness>=0.95' | bin/json2inp -o build/demo/design.inp
	bin/pareto build/demo/front.ndjson --thin 15 --format table
