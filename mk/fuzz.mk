# fuzz/FOLDER/NAME.c is the target FOLDER/NAME. Its corpus is fuzz/corpus/FOLDER/NAME/.

FUZZ_TARGETS := $(patsubst fuzz/%.c,%,$(wildcard fuzz/*/*.c))
TARGET   ?= $(FUZZ_TARGETS)
DURATION ?= 10
FUZZ_CC  ?= clang
PACKAGES_fuzz += clang libclang-rt-dev llvm
PACKAGES_corpus += $(PACKAGES_fuzz)

COMPILE_libfuzzer = $(FUZZ_CC) $(BASE_FLAGS) $(CPPFLAGS) -O1 -g $(SANITIZE) -fsanitize=fuzzer-no-link
$(eval $(call flavour,libfuzzer))

$(BUILD)/libfuzzer/targets/%: $(BUILD)/libfuzzer/fuzz/%.o $(BUILD)/libfuzzer/libsupport.a \
                              $(BUILD)/libfuzzer/libhost.a
	$(call link,libfuzzer,-fsanitize=fuzzer $(HOST_LIBS))

$(BUILD)/asan/replay/%: $(BUILD)/asan/fuzz/%.o $(BUILD)/asan/fuzz/replay.o \
                        $(BUILD)/asan/libsupport.a $(BUILD)/asan/libhost.a
	$(call link,asan,$(HOST_LIBS))

.PHONY: replay fuzz corpus
replay: $(TARGET:%=$(BUILD)/asan/replay/%)
	$(Q)for target in $(TARGET); do $(BUILD)/asan/replay/$$target fuzz/corpus/$$target || exit 1; done

fuzz: $(TARGET:%=$(BUILD)/libfuzzer/targets/%) ## Fuzz with libFuzzer: TARGET=lumibus/sniffer DURATION=60
	$(Q)scripts/fuzz run $(BUILD) $(DURATION) $(TARGET)

corpus: $(TARGET:%=$(BUILD)/libfuzzer/targets/%) ## Fold what `make fuzz` found into a minimised fuzz/corpus/
	$(Q)scripts/fuzz minimise $(BUILD) 0 $(TARGET)
