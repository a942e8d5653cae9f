#include "cli/commands.h"

#include <limits.h>

#include "cli/datasets.h"
#include "cli/help.h"
#include "cli/index.h"
#include "cli/solve.h"
#include "cli/use.h"

/* clang-format off */
static const command for_people[] = {
    {"run", "INPUT --out DIR", "solve, de-risk and publish a report", 1, 1, solve_run, NULL, true},
    {"check", "INPUT", "list every fault in the input", 1, 1, solve_stage, NULL, true},
    {"use", "REPORT PLAN", "drive another of the report's plans, such as nominal or option-2", 2, 2, use_run, use_options, false},
    {"mps", "INPUT --out FILE", "write the whole model as MPS, for another solver", 1, 1, solve_write_mps,
     mps_options, true},
    {0},
};
static const command for_make[] = {
    {"model", "INPUT --keep DIR", "run the stages up to building the model", 1, 1, solve_stage, NULL, true},
    {"nominal", "INPUT --keep DIR", "up to the cheapest plan", 1, 1, solve_stage, NULL, true},
    {"cuts", "INPUT --keep DIR", "up to the cut loop on the relaxation", 1, 1, solve_stage, NULL, true},
    {"resolve", "INPUT --keep DIR", "up to the de-risked plans", 1, 1, solve_stage, NULL, true},
    {"stress", "INPUT --keep DIR", "up to the stress test", 1, 1, solve_stage, NULL, true},
    {"assess", "INPUT --keep DIR", "up to the plans' replay and summary", 1, 1, solve_stage, NULL, true},
    {"charts", "INPUT --keep DIR", "up to the charts", 1, 1, solve_stage, NULL, true},
    {"report", "INPUT --keep DIR", "up to the pages, without publishing them", 1, 1, solve_stage, NULL, true},
    {"datasets", "FOLDER", "list the reports to make of a folder of datasets", 1, 1, datasets_print, NULL, false},
    {"status", "INPUT --keep DIR", "list the stages that are current", 1, 1, solve_status, NULL, true},
    {"index", "REPORTS [NAME]...", "write the index and status of the reports that make keeps", 1, INT_MAX, index_write,
     index_options, false},
    {"manual", "", "print the man page", 0, 0, help_show_manual, NULL, false},
    {0},
};
/* clang-format on */

/* Row *i of a table; past its end, NULL, and *i then counts from there. */
static const command *row_of(const command *table, int *i)
{
    for (; table && table->name; table++)
        if ((*i)-- == 0)
            return table;
    return NULL;
}

const command *command_at(int i)
{
    const command *found = row_of(for_people, &i);
    for (const model_kind *const *kind = model_kinds; !found && *kind; kind++)
        found = row_of((*kind)->commands, &i);
    return found ? found : row_of(for_make, &i);
}
