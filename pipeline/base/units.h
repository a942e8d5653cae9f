/* Units as people write them, such as "kg", "USD per mile" or "'000 t", and the factors between them. */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include <stdbool.h>

typedef enum {
    UNIT_WEIGHT,
    UNIT_VOLUME,
    UNIT_DISTANCE,
    UNIT_DURATION,
    UNIT_MONEY,
    UNIT_ITEMS,
    UNIT_TRIPS,
    UNIT_SHARE,
    UNIT_ANGLE,
    UNIT_SCALE, /* as in "thousands" */
    DIMENSIONS
} dimension;

typedef struct {
    char text[8]; /* a code or a sign, or "" */
} currency;

/* A fraction, with the size of each dimension above and below its line, or 0. {0} states nothing. */
typedef struct {
    double above[DIMENSIONS], below[DIMENSIONS];
    currency money;
    int known, unknown; /* words; a mere remark, such as "approx.", is neither */
    bool is_muddled;    /* it says two things */
    bool has_ton, has_pound;
} unit;

/* What a dataset counts in. A label may be NULL for t, m³ and no currency, or be no known unit, such as "pallets". */
typedef struct {
    const char *weight, *volume, *money;
    double period_hours; /* 0 if unknown */
} unit_labels;

/* The unit in which a column is wanted. */
typedef struct {
    unit wanted;
    unit_labels labels;
} unit_goal;

/* From a text such as "money/weight/day". "weight/while" takes a weight for any stretch of time as it stands. */
unit_goal units_goal(const char *text, unit_labels labels);
/* The goal settles a word with two meanings: "m" is metres or minutes. */
unit units_read(const char *text, const unit_goal *goal);
/* Adds what `more` states. Where the two differ, `more` holds if it overrides; else the result is muddled. */
void units_add(unit *stated, const unit *more, bool overrides);
/* What to multiply by, or NAN if the unit does not fit. What it leaves unsaid is as wanted. With an `item_weight`
 * above 0, a price for each item fits one for each weight. */
double units_factor(const unit *stated, const unit_goal *goal, double item_weight);
bool units_measure_things(const unit *u); /* by weight, volume, distance or duration */

/* The length of the sign or code that `text` starts with, or 0. */
int currency_at(const char *text, currency *found);
/* Whether the two can be one, as $ and USD can. */
bool currency_may_be(currency a, currency b);

#endif
