# The rows are in cross/footprints.ini. ROW='vsb device 3268' picks those that have all the words,
# and of a single row it also lists the symbols and the deepest calls.

ARM ?= arm-none-eabi-
PYTHON ?= python3
PACKAGES_size += gcc-arm-none-eabi libnewlib-arm-none-eabi python3

FIRMWARE_FLAGS := -std=c11 -I. $(WARNINGS) -Werror -Os -ffunction-sections -fdata-sections \
                  -fvisibility=hidden
COMPILE_m0 = $(ARM)gcc -mcpu=cortex-m0plus -mthumb $(FIRMWARE_FLAGS)
# The compiler's last tree has the types of the calls through pointers.
$(BUILD)/m0/%.o: AFTER_COMPILE = -fdump-tree-optimized=stdout > $(@:.o=.tree)
$(eval $(call flavour,m0))

size_report = $(Q)$(PYTHON) scripts/size.py $(1) --row $(call quote,$(ROW)) --prefix $(ARM) \
              --compiler $(call quote,$(COMPILE_m0)) --headers $(PUBLIC_HEADERS) --objects $^

.PHONY: size size-update size-check
size size-update size-check: $(call objects,m0,$(LIB_SRC))
size: ## Flash, state and stack on a Cortex-M0+; one row in detail: ROW='vsb device 3268'
	$(call size_report,show)
size-update: ## Write those figures into docs/size.md
	$(call size_report,update)
size-check: ## Fail if docs/size.md has other figures
	$(call size_report,check)
