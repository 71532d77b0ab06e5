# The tarball, and the ways in which others get the project. All of these take the last commit.

DIST := lumiwire-$(VERSION)
PACKAGE_CHECKS := tarball git cmake copy manifests
PACKAGES_dist += git
PACKAGES_distcheck += git $(PACKAGES_test)
PACKAGES_packages += git g++ cmake pkgconf groff-base $(PACKAGES_ARM)

$(BUILD)/$(DIST).tar.gz: FORCE | $(filter setup,$(MAKECMDGOALS))
	@test -e .git || { echo 'A tarball is made from a git checkout, and this is none.' >&2; exit 1; }
	@git diff --quiet HEAD || echo 'Changes that are not committed are left out.' >&2
	$(call say,TAR,$@)
	@mkdir -p $(@D)
	$(Q)git archive --prefix=$(DIST)/ -o $@ HEAD

.PHONY: dist distcheck packages $(PACKAGE_CHECKS:%=packages-%)
dist: $(BUILD)/$(DIST).tar.gz ## Make the source tarball
distcheck: $(BUILD)/$(DIST).tar.gz ## Build the tarball elsewhere and run all its tests
	+$(Q)tools/packaging/check/run tests $< $(VERSION) $(SONAME)

packages: $(PACKAGE_CHECKS:%=packages-%) ## Install from the tarball and from git, and build programs with the result
$(PACKAGE_CHECKS:%=packages-%): packages-%: $(BUILD)/$(DIST).tar.gz
	+$(Q)tools/packaging/check/run $* $< $(VERSION) $(SONAME)
