/* The name to the left of a bar or a lane. A long one takes two lines, and what follows " · " takes one more. */
#ifndef REPORT_ROW_NAME_H
#define REPORT_ROW_NAME_H

#include "report/draw/canvas.h"

enum { NAME_LINE = 16, WIDEST_NAME = 224 };

/* Judged by its letters, since heights must be known without a font. `width` is the most that it may take. */
int row_name_lines(const char *name, double width);
double row_name_width(const canvas *c, const char *name, double width);
/* Ends at at.x, and is centred on at.y. */
void row_name_draw(canvas *c, spot at, const char *name, double width);

#endif
