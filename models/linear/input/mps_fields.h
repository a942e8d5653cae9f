/* One line of an MPS file, split into fields. */
#ifndef LINEAR_INPUT_MPS_FIELDS_H
#define LINEAR_INPUT_MPS_FIELDS_H

#include <stdbool.h>

enum { MPS_MOST_FIELDS = 6 }; /* more than any valid line has */

/* Empty fields are left out. The texts point into the line, which splitting changes. */
typedef struct {
    char *text[MPS_MOST_FIELDS];
    int count;
} mps_fields;

/* At blanks and tabs. A lone $ starts a comment. */
mps_fields mps_split_free(char *line);
/* By the columns of the fixed format, where names may hold blanks. False if the line does not keep to them. */
bool mps_split_fixed(char *line, mps_fields *fields);
/* Also reads Fortran's 1.5D3, and infinity. */
bool mps_number(const char *field, double *value);

#endif
