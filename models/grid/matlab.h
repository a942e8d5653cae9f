/* The part of MATLAB that a case file needs: numbers and matrices assigned to the fields of one struct.
 * Any other statement is refused, since it might change the data. */
#ifndef GRID_MATLAB_H
#define GRID_MATLAB_H

#include "base/fault.h"

typedef struct {
    const char *name; /* of the field; the caller sets it, and the rest to 0 */
    long line;        /* of its assignment; 0 if there was none */
    double *values;   /* row by row; a number, quoted or not, is 1 × 1 */
    long *row_lines;
    int row_count, width;
    int value_room, line_room;
} matlab_matrix;

/* Fills the matrices that `text` assigns, warns of other fields, and refuses those that would change the result.
 * Stops at the first error. */
bool matlab_parse(const char *path, const char *text, matlab_matrix *wanted, int count, faults *log);
void matlab_matrix_free(matlab_matrix *m);

#endif
