/* The commands that write a dataset: init, import and export. */
#include "logistics/commands/commands.h"

#include "logistics/input/tables/convert.h"

#define OUT "out", OPTION_TEXT, "FOLDER", NULL, STAGE_NONE, .help = "where to write"
#define FORCE "force", OPTION_FLAG, NULL, NULL, STAGE_NONE, .help = "replace files that are in the way"

const option init_options[] = {
    {OUT},
    {FORCE},
    {"xml", OPTION_FLAG, NULL, NULL, STAGE_NONE, .help = "write XML, not tables"},
    {"decimal", OPTION_CHOICE, "point|comma", "point", STAGE_NONE, .help = "comma puts semicolons between the cells"},
    {0},
};

const option import_options[] = {
    {OUT},
    {FORCE},
    {"decimal", OPTION_CHOICE, "point|comma", NULL, STAGE_NONE, .help = "the decimal mark, which settles 1,250"},
    {"dates", OPTION_CHOICE, "day-first|month-first", NULL, STAGE_NONE, .help = "the order, which settles 03/04/2026"},
    {0},
};

const option export_options[] = {
    {OUT},
    {FORCE},
    {"decimal", OPTION_CHOICE, "point|comma", "point", STAGE_NONE, .help = "comma puts semicolons between the cells"},
    {0},
};

static conversion conversion_of(const options *set)
{
    conversion to = {.folder = option_text(set, "out"), .force = option_flag(set, "force")};
    to.notation.decimal = (csv_decimal)(option_choice(set, "decimal") + 1);
    if (option_given(set, "dates"))
        to.notation.dates = (csv_date_order)(option_choice(set, "dates") + 1);
    return to;
}

static bool has_folder(const invocation *call, conversion to)
{
    return (to.folder && *to.folder) ||
           reject(call->log, NOWHERE, "%s needs --out FOLDER, to say where to write", call->command);
}

bool run_init(const invocation *call)
{
    conversion to = conversion_of(call->options);
    if (call->operand_count > 0 && to.folder)
        return reject(call->log, NOWHERE, "init takes a folder or --out, not both");
    if (!to.folder)
        to.folder = call->operand_count > 0 ? call->operands[0] : ".";
    if (!has_folder(call, to) || !tables_write_starter(option_flag(call->options, "xml"), to, call->log))
        return false;
    printf("Wrote a small dataset to %s. Edit it, then try: derisk run %s --out report\n", to.folder, to.folder);
    return true;
}

bool run_import(const invocation *call)
{
    conversion to = conversion_of(call->options);
    if (!has_folder(call, to) || !tables_import(call->operands[0], to, call->log))
        return false;
    printf("Wrote network.xml and commodities.xml to %s\n", to.folder);
    return true;
}

bool run_export(const invocation *call)
{
    conversion to = conversion_of(call->options);
    if (!has_folder(call, to) || !tables_export(call->operands[0], to, call->log))
        return false;
    printf("Wrote the tables to %s\n", to.folder);
    return true;
}
