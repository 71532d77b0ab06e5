# Each machine is a flavour: `make cross-avr` builds the bare-metal folders for it with warnings as
# errors, and runs the programs of test/cross/checks/ under its emulator.

PYTHON ?= python3
ARM    ?= arm-none-eabi-
RISCV  ?= riscv64-unknown-elf-
AVR    ?= avr-
S390X  ?= s390x-linux-gnu-
PACKAGES_ARM := gcc-arm-none-eabi libnewlib-arm-none-eabi python3
PACKAGES_cross += $(PACKAGES_ARM) qemu-system-arm gcc-riscv64-unknown-elf qemu-user gcc-avr \
                  avr-libc simavr gcc-s390x-linux-gnu libc6-dev-s390x-cross clang

MACHINES := m0 m0-fast rv32 avr avr-ubsan s390x s390x-small
CHECKS := $(basename $(notdir $(wildcard test/cross/checks/*.c)))
CROSS_FLAGS := -std=c11 -I. $(WARNINGS) -Werror -Os -ffunction-sections -fdata-sections \
               -fvisibility=hidden

COMPILE_m0 = $(ARM)gcc -mcpu=cortex-m0plus -mthumb $(CROSS_FLAGS)
COMPILE_m0-fast = $(COMPILE_m0) -O2 -DLUMI_FAST=1
LINK_mps2 := --specs=nano.specs -nostartfiles -T test/cross/boards/mps2.ld
RUN_mps2 := qemu-system-arm -M mps2-an385 -display none -serial none -monitor none -nic none \
            -semihosting -icount shift=10,sleep=off -kernel

COMPILE_rv32 = $(RISCV)gcc -march=rv32imac -mabi=ilp32 -ffreestanding $(CROSS_FLAGS)
LINK_rv32 := -nostdlib -Wl,--no-relax,--no-warn-rwx-segments -lgcc
RUN_rv32 := qemu-riscv32

# GCC 5 gives these two warnings for correct code. cross-int16 has them, from Clang.
COMPILE_avr = $(AVR)gcc -mmcu=atmega1284p $(CROSS_FLAGS) -Wno-conversion \
              -Wno-missing-field-initializers
COMPILE_avr-ubsan = $(COMPILE_avr) -g -fsanitize-undefined-trap-on-error \
                    -fsanitize=shift,signed-integer-overflow,integer-divide-by-zero
RUN_avr := simavr --mcu atmega1284p --freq 16000000
# lumisniff's decoder has a model for every address of a bus, which 64 KiB cannot hold.
SKIP_avr := decoder
UNFIT_avr := $(addprefix lumisniff/,decoder.c catalog.c census.c findings_info.c null_break.c trace.c \
                                    why.c why_info.c why_search.c %adapter.c %_board.c %_probe.c %_strangers.c)

COMPILE_s390x-small = $(S390X)gcc -static $(CROSS_FLAGS)
COMPILE_s390x = $(COMPILE_s390x-small) -O2
RUN_hosted := qemu-s390x

sources_for = $(filter-out $(UNFIT_$(1)),$(LIB_SRC))

# $(call board,FLAVOUR,BOARD) links the programs for test/cross/boards/BOARD.c.
define board
BOARD_$(1) := $(call objects,$(1),test/cross/check.c test/cross/boards/$(2).c) $(BUILD)/$(1)/libbare.a
$(BUILD)/$(1)/libbare.a: $(call objects,$(1),$(call sources_for,$(2)))
	$$(archive)
$(BUILD)/$(1)/checks/%: $(BUILD)/$(1)/test/cross/checks/%.o $$(BOARD_$(1))
	$$(call link_board,$(1),$(2))
endef

define link_board
$(call say,LINK,$@)
@mkdir -p $(@D)
$(Q)$(COMPILE_$(1)) -Wl,--gc-sections $^ $(LINK_$(2)) -o $@
endef

# $(call machine,FLAVOUR,BOARD,BINUTILS). With BINUTILS it checks the symbol tables too.
define machine
$(call flavour,$(1))
$(call board,$(1),$(2))
.PHONY: cross-$(1)
cross-$(1): $(foreach name,$(filter-out $(SKIP_$(2)),$(CHECKS)),\
                $(BUILD)/$(1)/checks/$(name) $(BUILD)/release/checks/$(name))
	$(if $(3),$(Q)$$(call symbols,$(1),$(2),$(3)))
	$(Q)tools/scripts/cross-run $(BUILD) $(1) '$(RUN_$(2))' $(filter-out $(SKIP_$(2)),$(CHECKS))
endef

symbols = $(PYTHON) tools/scripts/symbols.py $(3) "$$($(COMPILE_$(1)) -print-libgcc-file-name)" \
          $(call objects,$(1),$(call sources_for,$(2)))

$(eval $(call board,release,hosted))
$(eval $(call machine,m0,mps2,$(ARM)))
$(eval $(call machine,m0-fast,mps2,$(ARM)))
$(eval $(call machine,rv32,rv32,$(RISCV)))
$(eval $(call machine,avr,avr,$(AVR)))
$(eval $(call machine,avr-ubsan,avr))
$(eval $(call machine,s390x,hosted))
$(eval $(call machine,s390x-small,hosted))

.PHONY: cross cross-int16 cross-offender
cross: $(MACHINES:%=cross-%) cross-int16 cross-offender ## Run on Cortex-M, RV32, AVR and s390x; one of them: cross-avr

cross-int16: | $(filter setup,$(MAKECMDGOALS))
	$(Q)clang --target=avr -mmcu=atmega1284p -ffreestanding -nostdlibinc -Wno-avr-rtlib-linking-quirks \
	    $(CROSS_FLAGS) -fsyntax-only $(call sources_for,avr)

cross-offender: $(call objects,m0,test/cross/offender.c $(LIB_SRC))
	$(Q)! $(call symbols,m0,mps2,$(ARM)) $< 2> $(<:.o=.log)
	$(Q)for fault in 'needs malloc' 'needs __aeabi_fmul' 'of vsb/' 'writable data'; do \
	    grep -q "$$fault" $(<:.o=.log) || { echo "symbols.py overlooks: $$fault"; exit 1; }; done
