#include "cli/command.h"

#include <limits.h>

#include "cli/convert.h"
#include "cli/evaluate.h"
#include "cli/help.h"
#include "cli/index.h"
#include "cli/solve.h"

/* clang-format off */
const command commands[] = {
    {"run", "INPUT --out DIR", "solve, de-risk and publish a report", 1, 1, solve_run, NULL, true},
    {"check", "INPUT", "list every fault in the input", 1, 1, solve_stage, NULL, true},
    {"evaluate", "DATASET PLAN", "list the rules that your plan breaks, and score it beside ours", 2, 2, run_evaluate,
     NULL, true},
    {"mps", "INPUT --out FILE", "write the whole model as MPS, for another solver", 1, 1, solve_write_mps, NULL, true},
    {"init", "[DATASET]", "write a small dataset to edit", 0, 1, run_init, init_options, false},
    {"import", "TABLES --out DATASET", "turn CSV tables into XML", 1, 1, run_import, import_options, false},
    {"export", "DATASET --out TABLES", "turn XML into CSV tables", 1, 1, run_export, export_options, false},

    {"model", "INPUT --keep DIR", "run the stages up to building the model", 1, 1, solve_stage, NULL, true},
    {"nominal", "INPUT --keep DIR", "up to the cheapest plan", 1, 1, solve_stage, NULL, true},
    {"cuts", "INPUT --keep DIR", "up to the cut loop on the relaxation", 1, 1, solve_stage, NULL, true},
    {"resolve", "INPUT --keep DIR", "up to the de-risked plans", 1, 1, solve_stage, NULL, true},
    {"assess", "INPUT --keep DIR", "up to their replay and summary", 1, 1, solve_stage, NULL, true},
    {"charts", "INPUT --keep DIR", "up to the charts", 1, 1, solve_stage, NULL, true},
    {"report", "INPUT --keep DIR", "up to the pages, without publishing them", 1, 1, solve_stage, NULL, true},
    {"status", "INPUT --keep DIR", "list the stages that are current", 1, 1, solve_status, NULL, true},
    {"index", "REPORTS [NAME]...", "write the index and status of the reports that make keeps", 1, INT_MAX, index_write,
     index_options, false},
    {"manual", "", "print the man page", 0, 0, help_show_manual, NULL, false},
    {0},
};
/* clang-format on */
