# Plants faults one at a time in a copy of the sources, to see whether tests and fuzzers notice.
# SEED draws other faults, COUNT more of each protocol's; ONLY names the ones to try.

SEED  ?= 1
COUNT ?= 14
PACKAGES_mutants += $(PACKAGES_test) $(PACKAGES_fuzz)

.PHONY: mutants
mutants: | $(filter setup,$(MAKECMDGOALS)) ## Plant faults one at a time; fail if one gets past both the tests and the fuzzers
	$(Q)$(FUZZ_TOOL) mutants --seed $(SEED) --count $(COUNT) $(if $(ONLY),--only $(ONLY))
