/* Risk in a director's words: in tonnes or money where that is true to the run, and otherwise as a share. */
#ifndef LOGISTICS_PLAIN_H
#define LOGISTICS_PLAIN_H

#include "logistics/pages/pages.h"

#define BY_PRIORITY "counting urgent cargo more"

typedef struct {
    const char *name; /* "largest single loss" */
    const char *unit; /* NULL if the figures are weighted by priority, and so fit only for a share */
    double was, is;   /* in the cheapest and the de-risked plan */
} plain_risk;

plain_risk plain_risk_of(const writer *out);
/* "falls from 40 to 10 t"; or, without a unit, "falls by 75%, counting urgent cargo more". */
const char *say_plain_change(words *w, double from, double to, const char *unit);
/* The run's unit of risk, and of cargo; NULL if that is weight times priority. */
const char *plain_unit(const writer *out);
const char *plain_loss_unit(const writer *out);
/* "largest single loss rises by 20%, counting urgent cargo more" */
const char *say_risk_change(const writer *out, double from, double to);

/* Each notes a figure of the verdict under a name, and returns it in words. */
const char *cite(const writer *out, const char *name, double value, const char *unit);
const char *cite_money(const writer *out, const char *name, double value);
const char *cite_share(const writer *out, const char *name, double share);
const char *cite_of(const writer *out, int side, const char *name, double value, const char *unit);
const char *cite_change(const writer *out, const char *name, double from, double to,
                        const char *unit); /* of the pair */
void tabulate_cited(const writer *out);

#endif
