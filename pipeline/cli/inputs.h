/* Which model an input is for, and what it is read from. */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "model.h"

/* Sets `model` and returns the dataset folder or model file that `path` stands for, which the caller frees; or NULL. */
char *input_identify(const char *path, const model_kind **model, faults *log);
/* By its ending: a spreadsheet in a format that is not read, such as .xls or .ods. */
bool input_is_foreign_spreadsheet(const char *path);
/* The files that the model reads for `input`. */
path_list input_sources(const model_kind *model, const char *input, const options *set);

#endif
