#include "cli/help.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"
#include "cli/commands.h"
#include "cli/solve.h"

static const char PURPOSE[] = "find the cheapest plan, and one that costs a little more and risks much less";

static const char *const EXIT_MEANINGS[] = {
    [EXIT_DONE] = "done",
    [EXIT_INTERNAL] = "an internal fault, or output that cannot be written",
    [EXIT_BAD_INPUT] = "bad input or usage",
    [EXIT_IMPOSSIBLE] = "proven impossible",
    [EXIT_NO_PLAN] = "no plan was found in time",
};

/* The same content is laid out for a terminal or for man. */
typedef struct {
    void (*heading)(const char *text);
    void (*entry)(const char *term, const char *text);
} layout;

static void plain_heading(const char *text)
{
    printf("\n%s:\n", text);
}

static void plain_entry(const char *term, const char *text)
{
    enum { INDENT = 28, WIDTH = 80 };
    int column = printf("  %s", term);
    for (bool first = true; *text; first = false) {
        int length = (int)strcspn(text, " ");
        if (first ? column + 2 > INDENT : column + 1 + length > WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column < INDENT ? INDENT - column : 1, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void roff_line(const char *before, const char *text, const char *after)
{
    printf("%s\\&", before);
    for (; *text; text++)
        if (*text == '-' || *text == '\\')
            fputs(*text == '-' ? "\\-" : "\\e", stdout);
        else
            putchar(*text);
    printf("%s\n", after);
}

static void roff_heading(const char *text)
{
    roff_line(".SS \"", text, "\"");
}

static void roff_entry(const char *term, const char *text)
{
    roff_line(".TP\n\\fB", term, "\\fR");
    roff_line("", text, "");
}

static const layout PLAIN = {plain_heading, plain_entry}, ROFF = {roff_heading, roff_entry};

static void list_options(const layout *style, const option *table)
{
    for (const option *row = table; row->name; row++) {
        bool flag = row->kind == OPTION_FLAG;
        char *term = text_format("--%s%s%s", row->name, flag ? "" : " ", flag ? "" : row->argument);
        char *text = row->preset ? text_format("%s (default %s)", row->help, row->preset) : text_copy(row->help);
        style->entry(term, text);
        free(text);
        free(term);
    }
}

static bool takes(const model_kind *model, const option *table)
{
    for (const option *const *own = model->option_tables; own && *own; own++)
        if (*own == table)
            return true;
    return false;
}

/* "Options for a, b models" for a table that `first` is the first to take; else NULL. The caller frees. */
static char *heading_for(const option *table, const model_kind *first)
{
    text_buffer names = {0};
    for (const model_kind *const *kind = model_kinds; *kind; kind++) {
        if (!takes(*kind, table))
            continue;
        if (names.length == 0 && *kind != first)
            return NULL;
        text_add(&names, "%s%s", names.length ? ", " : "Options for ", (*kind)->name);
    }
    text_add(&names, " models");
    return text_take(&names);
}

static void list_solving_options(const layout *style)
{
    style->heading("Options for every input");
    list_options(style, general_options);
    char *last = NULL;
    for (const model_kind *const *kind = model_kinds; *kind; kind++) {
        for (const option *const *table = (*kind)->option_tables; table && *table; table++) {
            char *heading = heading_for(*table, *kind);
            if (!heading)
                continue;
            if (!last || strcmp(heading, last) != 0)
                style->heading(heading);
            list_options(style, *table);
            free(last);
            last = heading;
        }
    }
    free(last);
}

static void list_commands_and_inputs(const layout *style)
{
    style->heading("Commands");
    for (int i = 0; command_at(i); i++) {
        const command *row = command_at(i);
        char *term = text_format("%s %s", row->name, row->operands);
        style->entry(term, row->summary);
        free(term);
    }
    style->heading("Kinds of INPUT");
    for (const model_kind *const *kind = model_kinds; *kind; kind++)
        style->entry((*kind)->name, (*kind)->summary);
}

static void list_own_options(const layout *style, const command *which)
{
    if (!which->options)
        return;
    char *heading = text_format("Options of %s", which->name);
    style->heading(heading);
    list_options(style, which->options);
    free(heading);
}

static void list_standard_options(const layout *style)
{
    style->heading("Anywhere");
    style->entry("-h, --help", "show the usage; after a command's name, with that command's own options");
    style->entry("--version", "show the version");
}

static void list_exit_codes(const layout *style)
{
    for (int code = 0; code < LENGTH(EXIT_MEANINGS); code++)
        style->entry((char[]){(char)('0' + code), '\0'}, EXIT_MEANINGS[code]);
}

bool help_show(const command *which)
{
    if (which) {
        printf("Usage: derisk %s %s [OPTION]...\n  %s\n", which->name, which->operands, which->summary);
        list_own_options(&PLAIN, which);
    } else {
        printf("Usage: derisk COMMAND [OPERAND]... [OPTION]...\n  %s\n", PURPOSE);
        list_commands_and_inputs(&PLAIN);
    }
    if (!which || which->solves)
        list_solving_options(&PLAIN);
    list_standard_options(&PLAIN);
    plain_heading("Exit status");
    list_exit_codes(&PLAIN);
    return true;
}

bool help_show_version(void)
{
    puts("derisk " DERISK_VERSION "\nCopyright the derisk developers. MIT licence; there is no warranty.");
    return true;
}

bool help_show_manual(const invocation *call)
{
    (void)call;
    printf(".TH DERISK 1 \"\" \"derisk %s\" \"User Commands\"\n.SH NAME\nderisk \\- %s\n", DERISK_VERSION, PURPOSE);
    puts(".SH SYNOPSIS\n.B derisk\n.I COMMAND\n.RI [ OPERAND \"]... [\" OPTION ]...\n.SH DESCRIPTION\n"
         "Solves a logistics dataset or another optimisation model, lowers its largest exposures within a budget by\n"
         "the method of Bienstock and Sisson, and publishes both plans with a report that compares them.");
    list_commands_and_inputs(&ROFF);
    puts(".SH OPTIONS");
    list_solving_options(&ROFF);
    for (int i = 0; command_at(i); i++)
        list_own_options(&ROFF, command_at(i));
    list_standard_options(&ROFF);
    puts(".SH \"EXIT STATUS\"");
    list_exit_codes(&ROFF);
    puts(".SH FILES");
    roff_entry("DATASET/options.txt", "the dataset's own options, which the command line overrides");
    roff_entry("PREFIX/share/derisk/derisk.mk", "the make targets, for a project's own Makefile to include");
    roff_entry("PREFIX/share/derisk", "also the schemas, the page templates and example data");
    roff_entry("PREFIX/share/doc/derisk", "the manual");
    return true;
}
