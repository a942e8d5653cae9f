/* Tells make which workbooks among the datasets are somebody's notes. */
#include "logistics/commands/commands.h"

#include "logistics/input/source.h"

bool run_strays(const invocation *call)
{
    for (int i = 0; i < call->operand_count; i++)
        if (!source_has_our_sheet(call->operands[i]))
            puts(call->operands[i]);
    return true;
}
