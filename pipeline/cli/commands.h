/* All subcommands: those that every model shares, and those that the models bring. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "command.h"

const command *command_at(int i); /* in the order of --help; NULL after the last */

#endif
