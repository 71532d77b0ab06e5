# The sigrok decoders. Each is a package of its own, with a link to the shared library in it.

DECODERDIR ?= $(PREFIX)/share/libsigrokdecode/decoders
PLUGINS := lumibus vsb i2c
PLUGIN_SHARED := $(addprefix plugins/sigrok/,abi.py library.py stacked.py)
PLUGIN_LIBRARY = $(or $(LIBDIR),$(PREFIX)/lib)/$(or $(SONAME),liblumiwire.so)
PACKAGES_plugins += sigrok-cli
PACKAGES_test += sigrok-cli python3 g++

# $(call place_plugins,FOLDER,LIBRARY). The link is relative, so the whole tree can be moved.
place_plugins = $(Q)for bus in $(PLUGINS); do package="$(1)/lumiwire_$$bus"; \
    install -D -m 644 -t "$$package" $(PLUGIN_SHARED) && \
    install -m 644 plugins/sigrok/$$bus.py "$$package/__init__.py" && \
    ln -sfnr "$(2)" "$$package/liblumiwire" || exit 1; done

.PHONY: plugins install-plugins uninstall-plugins
plugins: $(BUILD)/liblumiwire.so ## Put the sigrok decoders in build/decoders, for SIGROKDECODE_DIR
	$(call place_plugins,$(BUILD)/decoders,$<)

install: install-plugins
install-plugins:
	$(call say,COPY,$(DESTDIR)$(DECODERDIR))
	$(call place_plugins,$(DESTDIR)$(DECODERDIR),$(DESTDIR)$(PLUGIN_LIBRARY))

uninstall: uninstall-plugins
uninstall-plugins:
	$(Q)for bus in $(PLUGINS); do rm -rf "$(DESTDIR)$(DECODERDIR)/lumiwire_$$bus"; done

test-plugins: plugins all
