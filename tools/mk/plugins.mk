# The sigrok decoders. Each is a package of its own, with a link to the shared library in it.

DECODERDIR ?= $(DATADIR)/libsigrokdecode/decoders
PLUGINS := lumibus vsb i2c
PLUGIN_SHARED := $(addprefix plugins/sigrok/,abi.py library.py outlook.py stacked.py)
PACKAGES_plugins += sigrok-cli
PACKAGES_test += sigrok-cli python3 g++

# $(call place_plugins,FOLDER,LIBRARY'S FOLDER). The link is relative, so the whole tree can move.
place_plugins = $(Q)for bus in $(PLUGINS); do package=$(call quote,$(1))/lumiwire_$$bus; \
    install -D -m 644 -t "$$package" $(PLUGIN_SHARED) && \
    install -m 644 plugins/sigrok/$$bus.py "$$package/__init__.py" && \
    folder=$$(realpath -m --relative-to="$$package" $(call quote,$(2))) && \
    ln -sf "$$folder/$(SONAME)" "$$package/liblumiwire" || exit 1; done

.PHONY: plugins install-plugins uninstall-plugins
plugins: $(BUILD)/liblumiwire.so ## Put the sigrok decoders in build/decoders, for SIGROKDECODE_DIR
	$(call place_plugins,$(BUILD)/decoders,$(BUILD))

install: install-plugins
install-plugins:
	$(call place_plugins,$(DESTDIR)$(DECODERDIR),$(DESTDIR)$(LIBDIR))

uninstall: uninstall-plugins
uninstall-plugins:
	$(Q)for bus in $(PLUGINS); do rm -rf $(call quote,$(DESTDIR)$(DECODERDIR))/lumiwire_$$bus; done

test-plugins: plugins all
