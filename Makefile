.DELETE_ON_ERROR:
BUILD ?= build
PACKAGES := cbc clp libxml-2.0 gdlib jansson zlib
CFLAGS ?= -O2 -g
STRICT := -std=c11 -Wall -Wextra -Wconversion -Werror -ffp-contract=off
INCLUDES := -D_GNU_SOURCE -Ipipeline -Imodels $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
LIBS := $(shell pkg-config --libs $(PACKAGES)) -lm -pthread

SOURCES := $(filter-out pipeline/cli/main.c,$(shell find pipeline models -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

all: $(BUILD)/libderisk.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(STRICT) $(CFLAGS) $(INCLUDES) -Itests -MMD -MP -c $< -o $@

$(BUILD)/libderisk.a: $(OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(UNIT_TESTS): %: %.o $(TEST_SUPPORT) $(BUILD)/libderisk.a
	$(CC) $(CFLAGS) $^ $(LIBS) -lcmocka -o $@

test: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

-include $(OBJECTS:.o=.d) $(UNIT_TESTS:=.d) $(TEST_SUPPORT:.o=.d)
.PHONY: all test
