# Compiles every .c file under pipeline/ and models/ into $(BUILD).

CFLAGS ?= -O2 -g
# A newer compiler's warning must not stop a user's build. `git config derisk.werror true` is WERROR=1 for a whole clone.
WERROR ?= $(filter true,$(shell git config --bool derisk.werror 2>/dev/null))
STRICT := -std=c11 -Wall -Wextra -Wconversion $(if $(filter-out 0,$(WERROR)),-Werror) -ffp-contract=off
# Constants are named by enums here, and are plain ints in C; clang would warn wherever one meets a double.
STRICT += $(if $(findstring clang,$(shell $(CC) --version 2>/dev/null)),-Wno-enum-float-conversion)

# `make WITHOUT=ipopt` leaves out an optional library although it is installed.
installed = $(shell for name in $1; do pkg-config --exists $$name 2>/dev/null && echo $$name; done)
REQUIRED := cbc clp libxml-2.0 gdlib fontconfig jansson zlib libzip xlsxwriter libutf8proc icu-i18n
FOUND := $(call installed,$(REQUIRED) $(filter-out $(WITHOUT),ipopt shapelib fribidi))
MISSING := $(filter-out $(FOUND),$(REQUIRED))
FEATURES := $(if $(filter ipopt,$(FOUND)),-DHAVE_IPOPT) $(if $(filter shapelib,$(FOUND)),-DHAVE_SHAPELIB) \
    $(if $(filter fribidi,$(FOUND)),-DHAVE_FRIBIDI)
INCLUDES := -D_GNU_SOURCE $(FEATURES) -Ipipeline -Imodels -Itests \
    $(patsubst -I%,-isystem %,$(if $(FOUND),$(shell pkg-config --cflags $(FOUND))))
LIBS := $(if $(FOUND),$(shell pkg-config --libs $(filter-out ipopt,$(FOUND)))) -lm -ldl -pthread
COMPILE := $(strip $(CC) $(STRICT) $(CPPFLAGS) $(CFLAGS) $(INCLUDES))
LINK := $(CC) $(CFLAGS) $(LDFLAGS)

SOURCES := $(sort $(shell find pipeline models -name '*.c'))
EMBEDDED := $(sort $(shell find pipeline models -name '*.xsd' -o -name '*.xml'))
MAIN := $(BUILD)/pipeline/cli/main.o
OBJECTS := $(filter-out $(MAIN),$(SOURCES:%.c=$(BUILD)/%.o))

# Linking every object makes two functions of one name an error; otherwise the first would silently stand for both.
$(BUILD)/derisk: $(MAIN) $(BUILD)/libderisk.a
	@echo "link $@"
	@$(LINK) -Wl,--whole-archive $^ -Wl,--no-whole-archive $(LIBS) -o $@

$(BUILD)/libderisk.a: $(OBJECTS) $(BUILD)/objects.txt
	@rm -f $@
	@$(AR) qcsT $@ $(OBJECTS)

$(BUILD)/%.o: %.c $(BUILD)/flags.txt
	@echo "compile $<"
	@mkdir -p $(@D)
	@$(COMPILE) $(OWN_FLAGS) -MMD -MP -c $< -o $@

# Ipopt is not linked, but loaded by this name when a model needs it.
IPOPT_FILE = $(if $(filter ipopt,$(FOUND)),$(shell pkg-config --variable libdir ipopt)/libipopt.so)
IPOPT_LIBRARY = $(if $(wildcard $(IPOPT_FILE)),$(shell objdump -p $(IPOPT_FILE) | sed -n 's/^ *SONAME *//p'))
$(BUILD)/pipeline/solver/nlp_ipopt.o: OWN_FLAGS = $(IPOPT_LIBRARY:%=-DIPOPT_LIBRARY='"%"')

# The compiler's own list of dependencies leaves out what the assembler embeds.
$(patsubst %.c,$(BUILD)/%.o,$(shell grep -l EMBED_TEXT $(SOURCES))): $(EMBEDDED)

# A file that holds a text and is rewritten when the text changes, so that make can depend on the text.
define remember
ifneq ($$(strip $$(file <$1)),$$(strip $$($2)))
$1: FORCE
endif
$1:
	$$(if $$(MISSING),$$(error missing libraries: $$(MISSING). On Debian, pipeline/setup installs them))
	@mkdir -p $$(@D)
	@printf '%s\n' $$(call quote,$$($2)) >$$@
endef
$(eval $(call remember,$(BUILD)/flags.txt,COMPILE))
$(eval $(call remember,$(BUILD)/objects.txt,OBJECTS))

-include $(OBJECTS:.o=.d) $(MAIN:.o=.d)
