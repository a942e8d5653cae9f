/* What the facts of each trip come to. A later one replaces what an earlier one said of the trip's times, of its
 * cancellation, or of its load of that commodity; one that says nothing replaces them all. */
#ifndef LOGISTICS_RECORD_FACTS
#define LOGISTICS_RECORD_FACTS

#include "logistics/record/logbook.h"

/* Sets each leg's times and loads, and adds to `said` the sentences of the facts that stand. */
void facts_apply(logbook *book, path_list *said);
/* Notes in each fact when its trip left, once the history has been run. */
void facts_note_outcomes(const logbook *book);

#endif
