#include "logistics/commands/commands.h"

/* clang-format off */
const command logistics_commands[] = {
    {"evaluate", "DATASET PLAN", "list the rules that your plan breaks, and score it beside ours", 2, 2, run_evaluate,
     NULL, true},
    {"init", "[DATASET]", "write a small dataset to edit, as CSV tables or as FILE.xlsx", 0, 1, run_init, init_options, false},
    {"import", "TABLES --out DATASET", "turn CSV tables or a workbook into XML", 1, 1, run_import, import_options, false},
    {"export", "DATASET --out TABLES", "turn a dataset into CSV tables, or into FILE.xlsx", 1, 1, run_export, export_options, false},
    {0},
};
/* clang-format on */
