# What .clusterfuzzlite/build.sh runs. The compilers, their flags, the engine and OUT all come from
# the environment. The target vsb/host becomes $(OUT)/vsb_host, beside its seeds and dictionary.

COMPILE_clusterfuzz = $(CC) $(BASE_FLAGS) $(CPPFLAGS) $(CFLAGS)
$(eval $(call flavour,clusterfuzz))
CLUSTERFUZZ_MSAN := $(findstring -fsanitize=memory,$(CFLAGS))

# The old kind of run path serves the libraries' own libraries too.
define clusterfuzz_target
.PHONY: clusterfuzz-$(2)
clusterfuzz: clusterfuzz-$(2)
clusterfuzz-$(2): $(call objects,clusterfuzz,fuzz/$(1).c $(if $(CLUSTERFUZZ_MSAN),fuzz/msan_wraps.c)) \
                  $(BUILD)/clusterfuzz/libsupport.a $(BUILD)/clusterfuzz/libhost.a
	$$(call say,LINK,$$(OUT)/$(2))
	$(Q)$$(CXX) $$(CXXFLAGS) $$^ $$(LIB_FUZZING_ENGINE) $$(if $$(CLUSTERFUZZ_MSAN),$$(MSAN_WRAPS)) \
	    -Wl,--as-needed $$(HOST_LIBS) -Wl,--disable-new-dtags,-rpath,'$$$$ORIGIN/lib' -o "$$(OUT)/$(2)"
	$(Q)zip -qjr -FS "$$(OUT)/$(2)_seed_corpus.zip" fuzz/corpus/$(1)
	$(Q)for words in $(wildcard fuzz/$(dir $(1))default.dict fuzz/$(1).dict); do \
	    cp $$$$words "$$(OUT)/$(2).dict"; done
	$(Q)printf '[libfuzzer]\nmax_len = 2048\n' > "$$(OUT)/$(2).options"
endef

.PHONY: clusterfuzz
ifneq ($(filter clusterfuzz,$(MAKECMDGOALS)),)
$(foreach name,OUT LIB_FUZZING_ENGINE,$(if $($(name)),,$(error $(name) is not set)))
$(foreach target,$(patsubst fuzz/%.c,%,$(wildcard fuzz/*/*.c)), \
    $(eval $(call clusterfuzz_target,$(target),$(subst /,_,$(target)))))
endif
