# Speed is guarded by counting instructions, which no other load on the machine disturbs.
# The figures in docs/size.md are the baseline. They hold for the default CC and CFLAGS.

PACKAGES_instructions += $(PACKAGES_ARM) qemu-system-arm valgrind

$(BUILD)/m0/speed: $(BUILD)/m0/test/cross/speed.o $(BOARD_m0)
	$(call link_board,m0,mps2)
$(BUILD)/m0-fast/speed: $(BUILD)/m0-fast/test/cross/speed.o $(BOARD_m0-fast)
	$(call link_board,m0-fast,mps2)
$(BUILD)/release/speed: $(BUILD)/release/test/cross/speed.o $(BOARD_release)
	$(call link_board,release,hosted)

count_instructions = $(Q)$(PYTHON) tools/scripts/instructions.py $(1) '$(RUN_mps2)' $^

.PHONY: instructions instructions-update instructions-check
instructions instructions-update instructions-check: \
    $(BUILD)/m0/speed $(BUILD)/m0-fast/speed $(BUILD)/release/speed $(BUILD)/lumiwire
instructions: ## Count instructions a byte, on a Cortex-M0+ and on this machine
	$(call count_instructions,show)
instructions-update: ## Write those figures into docs/size.md
	$(call count_instructions,update)
instructions-check: ## Fail if they are more than 5% off those in docs/size.md
	$(call count_instructions,check)
