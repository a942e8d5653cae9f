# Installing, the source archive and the Debian package.

PREFIX ?= /usr/local ## where to install; DESTDIR goes before it
VERSION := $(shell sed -n 's/.*DERISK_VERSION "\(.*\)"/\1/p' pipeline/base/version.h)
DESTINATION = $(call quote,$(DESTDIR)$(strip $(PREFIX)))

$(BUILD)/derisk.1: $(DERISK)
	@$(DERISK) manual >$@

install: $(DERISK) $(BUILD)/derisk.1 ## install the program, its templates, schemas, examples and manual
	@pipeline/package/place install $(BUILD) $(DESTINATION)

uninstall: ## remove what install put there
	@pipeline/package/place uninstall $(BUILD) $(DESTINATION)

dist: ## pack the sources into build/
	@mkdir -p $(BUILD)
	@pipeline/package/sources | tar --create --gzip --file $(BUILD)/derisk-$(VERSION).tar.gz --owner 0 --group 0 \
	    --numeric-owner --transform 's,^,derisk-$(VERSION)/,S' --verbatim-files-from --files-from -
	@echo $(BUILD)/derisk-$(VERSION).tar.gz

deb: $(DERISK) $(BUILD)/derisk.1 ## make a Debian package in build/
	@pipeline/package/deb $(BUILD) $(VERSION) $(realpath $(IPOPT_FILE))

.PHONY: install uninstall dist deb
