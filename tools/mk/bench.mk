# bench/FOLDER/NAME.c is one program: `make bench-FOLDER` runs those of one folder.

BENCHES := $(patsubst bench/%.c,%,$(sort $(wildcard bench/*/*.c)))
PACKAGES_bench += valgrind

$(BUILD)/bench/%: $(BUILD)/release/bench/%.o $(call objects,release,$(wildcard bench/*.c)) \
                  $(BUILD)/release/libsupport.a $(BUILD)/release/libhost.a
	$(call link,release,$(HOST_LIBS))

# One after another, also under -j: they would disturb each other's timing.
run_benches = $(Q)for name in $(1); do \
    PATH="$(abspath $(BUILD)):$$PATH" $(BUILD)/bench/$$name || exit 1; done

.PHONY: bench
bench: $(BUILD)/lumiwire $(BENCHES:%=$(BUILD)/bench/%) ## Measure speed and wire bytes beside baselines
	$(call run_benches,$(BENCHES))

# For CI, which does not run them but holds them to its warnings.
.PHONY: programs
programs: $(BENCHES:%=$(BUILD)/bench/%) $(EXAMPLES:%=$(BUILD)/%)

define bench_folder
.PHONY: bench-$(1)
bench-$(1): $(BUILD)/lumiwire $(addprefix $(BUILD)/bench/,$(filter $(1)/%,$(BENCHES)))
	$$(call run_benches,$(filter $(1)/%,$(BENCHES)))
endef
$(foreach name,$(sort $(dir $(BENCHES))),$(eval $(call bench_folder,$(name:/=))))
