# The example experiment under real schedulers. See docs/clusters.md.

.PHONY: check-cluster check-slurm
check-cluster: build
	.ci/check-cluster parallel

check-slurm: build
	.ci/with-slurm timeout 600 .ci/check-cluster slurm
