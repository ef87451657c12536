# The example experiment under real schedulers. See docs/clusters.md.

.PHONY: check-cluster check-slurm
check-cluster: build
	scripts/check-cluster parallel

check-slurm: build
	scripts/with-slurm timeout 600 scripts/check-cluster slurm
