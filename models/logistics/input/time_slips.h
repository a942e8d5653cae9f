/* Times that are valid, but hardly what was meant. */
#ifndef LOGISTICS_TIME_SLIPS_H
#define LOGISTICS_TIME_SLIPS_H

#include "base/xml.h"
#include "logistics/input/dataset.h"

/* Warns of dates that are read as points, and of deadlines at 23:59 that lose a period, in and below `element`. */
void time_slips_tell(const dataset *data, const xml_element *element, faults *log);

#endif
