UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

$(UNIT_TESTS): %: %.o $(TEST_SUPPORT) $(BUILD)/libderisk.a
	@$(LINK) $^ $(LIBS) -lcmocka -o $@

-include $(UNIT_TESTS:=.d) $(TEST_SUPPORT:.o=.d)
