/* From the words on the command line to the call of a command. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "base/fault.h"

/* Checks the words that follow the program's name, and runs their command or shows the help that they ask for. */
bool arguments_obey(char *const *words, int count, faults *log);

#endif
