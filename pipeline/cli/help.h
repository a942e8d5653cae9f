/* What the program says about itself, all from the tables of commands and options. Each returns true. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "command.h"

bool help_show(const command *which); /* NULL for the overview */
bool help_show_version(void);
/* The command that prints the man page. */
bool help_show_manual(const invocation *call);

#endif
