# Programs written against a release keep working. Add each new release to the end of RELEASES.

RELEASES := 9a7b50b8eb7d9f8511dec7d2808ce125521eb1a6
# The release on whose hosts every test of test/*/hazards.c must fail.
HAZARDS_RELEASE := $(firstword $(RELEASES))
PACKAGES_compat += clang git libcriterion-dev python3

.PHONY: compat
compat: $(BUILD)/liblumiwire.so ## Check that the examples and public names of every release still work
	$(Q)PYTHONPATH=tools/scripts python3 -m compat --build $(BUILD) --folders $(BARE_METAL) \
	    --cc=$(call quote,$(CC)) --warnings=$(call quote,$(WARNINGS)) \
	    --releases $(RELEASES) --hazards-release $(HAZARDS_RELEASE)
