# Headers in a folder's internal/ are not installed.

.PHONY: install
install: all ## Install the command, libraries and headers under DESTDIR and PREFIX
	install -D -m 755 -t "$(DESTDIR)$(PREFIX)/bin" $(BUILD)/lumiwire
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/lib" $(BUILD)/liblumiwire.a $(BUILD)/liblumiwire.so
	$(Q)for header in $(PUBLIC_HEADERS); do \
	    install -D -m 644 $$header "$(DESTDIR)$(PREFIX)/include/$$header" || exit 1; done
