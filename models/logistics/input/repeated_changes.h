/* A planner may hand each re-plan the day's news alone, or all the news so far. Both must give the same dataset. */
#ifndef LOGISTICS_REPEATED_CHANGES_H
#define LOGISTICS_REPEATED_CHANGES_H

#include "base/xml.h"

/* `roots` are <scenario> elements, of which the first `inherited` come from the previous report. Removes from the
 * others each change that repeats one of those, unless it undoes something that came in between. */
void drop_repeated_changes(xml_element *const *roots, int inherited, int count, faults *log);

#endif
