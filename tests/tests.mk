# Tests, checks and benchmarks; tests/README.md describes them. ONLY=WORD picks the files whose names hold the word.

picked = $(foreach path,$1,$(if $(if $(ONLY),$(findstring $(ONLY),$(notdir $(path))),all),$(path)))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
PROPERTY_TESTS := $(patsubst tests/fuzz/fuzz_%.c,$(BUILD)/tests/property/%,$(wildcard tests/fuzz/fuzz_*.c))
C_TESTS := $(call picked,$(UNIT_TESTS) $(PROPERTY_TESTS))
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
RUN_TESTS = DERISK=$(DERISK) tests/run.py
SANITIZERS := -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

$(UNIT_TESTS): %: %.o $(TEST_SUPPORT) $(BUILD)/libderisk.a
	@$(LINK) $^ $(LIBS) -lcmocka -o $@

$(PROPERTY_TESTS): $(BUILD)/tests/property/%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/mutants.o $(BUILD)/libderisk.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(LIBS) -lcmocka -o $@

test: $(DERISK) $(C_TESTS) ## run the unit, property and end-to-end tests
	@$(RUN_TESTS) $(call picked,$(wildcard tests/e2e/test_*.py)) $(C_TESTS)

test-unit: $(C_TESTS) ## the same without the end-to-end tests
	@$(RUN_TESTS) $^

test-sanitized: ## run the unit and property tests under the address and undefined-behaviour sanitizers
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZERS)' test-unit

PROOF_TESTS := $(call picked,$(BUILD)/tests/unit/test_proofs)
test-slow: $(DERISK) $(PROOF_TESTS) ## run the end-to-end tests at full size, and those of Slurm and the package
	@DERISK_SLOW=1 $(RUN_TESTS) $(call picked,$(wildcard tests/slow/test_*.py tests/e2e/test_*.py)) $(PROOF_TESTS)

# libFuzzer needs clang, so the targets have a build of their own.
FUZZ_SECONDS ?= 600 ## for each fuzz target
FUZZ_JOBS ?= ## fuzz targets at a time (the cores)
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_RUNS := $(patsubst tests/fuzz/fuzz_%.c,fuzz-%,$(call picked,$(wildcard tests/fuzz/fuzz_*.c)))

fuzz: ## fuzz every parser
	@$(MAKE) --no-print-directory -k -j$(or $(strip $(FUZZ_JOBS)),$$(nproc)) BUILD=$(BUILD)/fuzz CC=clang \
	    CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link' $(FUZZ_RUNS)

$(FUZZERS): %: %.o $(BUILD)/libderisk.a
	@$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

$(FUZZ_RUNS): fuzz-%: $(BUILD)/tests/fuzz/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* \
	    $(wildcard tests/fuzz/seeds/$*) >$(BUILD)/$*.log 2>&1 || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"

.PHONY: test test-unit test-sanitized test-slow fuzz $(FUZZ_RUNS)

include tests/lint.mk
-include $(wildcard tests/bench/*.mk)
-include $(UNIT_TESTS:=.d) $(TEST_SUPPORT:.o=.d) $(FUZZERS:=.d) $(BUILD)/tests/fuzz/mutants.d
