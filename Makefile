# `make help` lists the targets.
BUILD ?= build
DERISK := $(BUILD)/derisk

all: $(DERISK)

include pipeline/make/derisk.mk
include pipeline/make/build.mk
include tests/tests.mk

clean:
	rm -rf $(BUILD)

.PHONY: all clean
