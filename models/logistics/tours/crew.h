/* Several threads anneal one plan. Each has a board of its own, and they share a log of the edits that were kept. A
 * move that another has overtaken is made again after that one, and kept if it still holds. */
#ifndef LOGISTICS_TOURS_CREW
#define LOGISTICS_TOURS_CREW

#include "logistics/tours/cargo.h"

typedef struct crew crew;

crew *crew_create(int most_members);
void crew_free(crew *all); /* NULL is fine */

/* With an empty board, which takes over the others' plan if any are at work. Returns its seat. */
int crew_join(crew *all, board *b, bool *takes_over);
void crew_leave(crew *all, int seat);
/* Makes the others' edits. The board's journal must be clear. */
void crew_catch_up(crew *all, int seat, board *b);
/* Shares the journal's edits, which began at the mark and may raise the value by `allowance`. If they no longer hold,
 * undoes them and returns false. */
bool crew_share(crew *all, int seat, cargo *flow, const board_mark *from, double allowance);

#endif
