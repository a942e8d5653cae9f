/* Where the page templates are. */
#ifndef CLI_TEMPLATES_H
#define CLI_TEMPLATES_H

#include "base/options.h"

/* The row for --templates, in the table of each command that makes pages. */
#define TEMPLATES_OPTION                                                                                               \
    {                                                                                                                  \
        "templates", OPTION_PATH, "DIR", NULL, STAGE_NONE, .help = "a folder of page templates to use instead of ours" \
    }

/* Those of --templates, or else those installed with the program or in its checkout, or NULL. The caller frees. */
char *templates_find(const options *set);
/* Refuses what templates_find returned if it holds no templates. */
bool templates_check(const char *templates, faults *log);

#endif
