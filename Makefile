# `make help` lists the targets.
BUILD ?= build
DERISK := $(BUILD)/derisk
OTHER_TARGETS := all clean install uninstall dist deb test test-unit test-sanitized test-slow fuzz lint format bench bench-%

all: $(DERISK) ## build the program

include pipeline/make/derisk.mk
include pipeline/make/build.mk
include pipeline/package/package.mk
include tests/tests.mk

clean: ## remove what was built; reports stay
	rm -rf $(BUILD)

.PHONY: all clean
