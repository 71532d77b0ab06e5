# The rows are in test/cross/footprints.ini. ROW='vsb device 3268' picks those that have all the words,
# and of a single row it also lists the symbols and the deepest calls.

PACKAGES_size += $(PACKAGES_ARM)

# The compiler's last tree has the types of the calls through pointers.
$(BUILD)/m0/%.o: AFTER_COMPILE = -fdump-tree-optimized=stdout > $(@:.o=.tree)

size_report = $(Q)$(PYTHON) tools/scripts/size.py $(1) --row $(call quote,$(ROW)) --prefix $(ARM) \
              --compiler $(call quote,$(COMPILE_m0)) --headers $(PUBLIC_HEADERS) --objects $^

.PHONY: size size-update size-check
size size-update size-check: $(call objects,m0,$(LIB_SRC))
size: ## Flash, state and stack on a Cortex-M0+; one row in detail: ROW='vsb device 3268'
	$(call size_report,show)
size-update: ## Write those figures into docs/size.md
	$(call size_report,update)
size-check: ## Fail if docs/size.md has other figures
	$(call size_report,check)
