/* Requests to stop, from outside or from the clock. Each makes every meter expire. */
#ifndef RUN_SIGNALS_H
#define RUN_SIGNALS_H

#include <stdbool.h>

/* From now on SIGINT, SIGTERM and SIGHUP request a stop. Another, seconds later, ends the process at once. */
void signals_catch(void);
bool signals_received(void);
/* Requests a stop after so many seconds; INFINITY withdraws that. */
void signals_stop_after(double seconds);

#endif
