# Backup trees (Hayelom and Ostfeld). See hayelom.md.

HAYELOM = '$(BIN)/optimize' --quiet --format table --fresh-samples 1000 --trees-only
FOSSOLO_PRESSURES = 40,44,48,52
FOWM_PRESSURES = 20,25,30,35

# The front of cost against pressure, then the sweep over ω in both forms. A common correlation
# of -0.9, as in the paper, is impossible: the bound is -1/(n-1) for n demands.
# Arguments: a title, the model and problem, the pressures, and a correlation near that bound.
define hayelom-study
	@echo; echo '$(1): cost against the pressure kept in any outage'
	@$(HAYELOM) $(2) --objectives cost --omega 0 --outage-pressure $(3)
	@echo; echo '$(1): uncorrelated counterpart'
	@$(HAYELOM) $(2)
	@for rho in $(4) 0 0.9; do \
		echo; echo "$(1): correlated counterpart, correlation $$rho"; \
		$(HAYELOM) $(2) --method backup-ellipsoid --correlation $$rho || exit; \
	done
endef

.PHONY: hayelom
hayelom: build
	$(call hayelom-study,Fossolo,$(DATA)/problems/fossolo-backup.toml,$(FOSSOLO_PRESSURES),-0.028)
ifeq ($(PIPEWRIGHT_SHARED),)
	@echo 'FOWM is skipped: PIPEWRIGHT_SHARED is not set.'
else
	$(call hayelom-study,FOWM,'$(PIPEWRIGHT_SHARED)/epanet/networks/fowm.inp' --problem fowm-backup.toml,$(FOWM_PRESSURES),-0.07)
endif

# Fossolo's design for the mean demands, as the trees give it and after the search that finishes it.
.PHONY: hayelom-refined
hayelom-refined: build
	@for flag in --trees-only --trees-only=false; do for seed in 1 2 3 4 5; do \
		optimize fossolo-backup --quiet --objectives cost --omega 0 --fresh-samples 100 $$flag --seed $$seed 2> /dev/null | \
		jq 'select(.type == "design" and .feasible).objectives.cost | round'; done | sort -n | xargs echo $$flag; done

# Every pair of FOWM's trees, to compare with the search above.
.PHONY: hayelom-scan
hayelom-scan: build
	$(HAYELOM) '$(PIPEWRIGHT_SHARED)/epanet/networks/fowm.inp' --problem fowm-backup.toml --objectives cost --evaluations 100000
