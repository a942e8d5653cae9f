/* The options that a dataset folder keeps for itself, written as on the command line. Quotes hold a value with
 * blanks, # starts a comment, and a path starts at the folder. No shell ever sees them. */
#ifndef CLI_OPTIONS_FILE_H
#define CLI_OPTIONS_FILE_H

#include "base/options.h"

#define OPTIONS_FILE "options.txt"

/* Sets those in `folder`/OPTIONS_FILE, if there is one. */
bool options_file_read(const char *folder, options *set, faults *log);
/* The same for the file's decoded text. */
bool options_file_parse(const char *text, const char *folder, options *set, faults *log);

#endif
