/* What arrives at and leaves each node, as one account for each node and thing (a vehicle type or a commodity). */
#ifndef LOGISTICS_REPLAY_LEDGER_H
#define LOGISTICS_REPLAY_LEDGER_H

#include "logistics/replay/replay.h"

typedef struct {
    int node, thing, period;
    double change;
    origin at;
    const replay_departure *trip; /* or NULL for what the dataset gives or takes, and for a delivery */
    double balance, missing;      /* after ledger_settle: what is there after this entry, and what it lacked */
    int serial;
} ledger_entry;

/* Starts as {0}; free its entries. */
typedef struct {
    ledger_entry *entries;
    int count, room;
} ledger;

void ledger_add(ledger *book, int node, int thing, int period, double change, origin at, const replay_departure *trip);
/* Sorts by node, thing and period, gains before losses, and works out the balances. What is missing is reported
 * once and then taken as given, so that one slip does not fail every later row. */
void ledger_settle(ledger *book);
/* The index after the account that starts at `first`. */
int ledger_account_end(const ledger *book, int first);

/* Leaves in a settled book only the gains that nothing has used, each with the amount that is left of it. What
 * leaves a node is what came last. */
void ledger_keep_unspent(ledger *book);

/* The settled accounts of the vehicle types that are not hired, and of the commodities. */
ledger ledger_of_fleets(const replay *r);
ledger ledger_of_cargo(const replay *r, const plan *p);

#endif
