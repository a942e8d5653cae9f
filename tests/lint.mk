# Formatters, linters and type checkers, for every language in the tree.

ALL_FILES = $(sort $(shell find .ci pipeline models tests web -name node_modules -prune -o -type f -print))
C_FILES := $(sort $(shell find pipeline models tests -name node_modules -prune -o -name '*.[ch]' -print))
SHELL_FILES = $(shell grep -lE '^.!(/usr)?/bin/(env )?(ba)?sh' $(ALL_FILES))
# Tests need no type annotations; tools do.
TYPED_PYTHON = $(filter-out tests/e2e/% tests/slow/%,$(filter %.py,$(ALL_FILES)))
TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(call picked,$(filter %.c,$(C_FILES))))

lint: lint-format lint-scripts lint-tidy ## check the format of all code, and run the linters and type checkers

lint-format:
	@clang-format --dry-run -Werror $(C_FILES)

format: ## lay out all C as clang-format wants it
	@clang-format -i $(C_FILES)

lint-scripts:
	@shellcheck $(SHELL_FILES)
	@flake8 tests
	@mypy --strict --scripts-are-modules --no-error-summary --cache-dir $(BUILD)/mypy $(TYPED_PYTHON)
	@npm run --silent --prefix tests/browser lint

lint-tidy: $(TIDY_STAMPS)

# The object stands for the source and all its headers.
$(BUILD)/tidy/%.ok: $(BUILD)/%.o .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $*.c -- -std=c11 $(INCLUDES) >$(@:.ok=.log) 2>&1 || { cat $(@:.ok=.log); exit 1; }
	@touch $@

.SECONDARY: $(patsubst %.c,$(BUILD)/%.o,$(filter tests/%.c,$(C_FILES)))
.PHONY: lint lint-format lint-scripts lint-tidy format
