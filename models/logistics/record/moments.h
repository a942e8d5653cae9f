/* When a trip of the history really left and arrived, and at which points the plan has it. Stated times beat our
 * rounding: an arrival between two points counts for the earlier one if a trip that left after it went on from there.
 */
#ifndef LOGISTICS_RECORD_MOMENTS
#define LOGISTICS_RECORD_MOMENTS

#include "logistics/record/logbook.h"

#define SAME_MOMENT 1e-6 /* of a period */

/* The first point at which the leg may leave. */
int due_at(const log_entry *leg);
/* The leg with `ran`, `began` and `ended` as they are if it leaves at that point. */
log_entry leg_leaving_at(const logbook *book, const log_entry *leg, int point);

#endif
