/* Times that are valid, but hardly what was meant. */
#ifndef LOGISTICS_TIME_SLIPS_H
#define LOGISTICS_TIME_SLIPS_H

#include "base/xml.h"
#include "logistics/input/times.h"

/* The date that a point's number plainly stands for, as 20260328 and a spreadsheet's 46109 do; else "". */
time_text time_meant_by(const dataset *data, const char *text);
/* Warns of other points far past the end, and of deadlines at 23:59 that lose a period, in and below `element`. */
void time_slips_tell(const dataset *data, const xml_element *element, faults *log);

#endif
