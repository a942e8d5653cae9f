/* Numbers as people read them. Results are values, so use them in place:  printf("%s", figure(x).text). */
#ifndef REPORT_FIGURES_H
#define REPORT_FIGURES_H

#include <stdint.h>

typedef struct {
    char text[40];
} figure_text;

typedef struct {
    char text[256];
} amount_text;

figure_text figure(double value);              /* 1,234,568  123  12.3  0.0123: whole, or to three digits */
figure_text figure_precise(double value);      /* 233.775145: to nine digits */
figure_text figure_percent(double share);      /* 0.123 gives 12.3% */
figure_text figure_signed(figure_text change); /* +12.3; what is zero or negative stays as it is */
/* `value` with as many digits as tell it from `other`, for "falls from A to B". */
figure_text figure_beside(double value, double other);
/* "1 trip", "1,200 trips", for a short noun of ours. */
figure_text figure_count(double count, const char *noun);
/* A number with a unit as the user typed it, which may be empty or in the plural: "3 pallets", "1 pallet". */
amount_text figure_amount(const char *number, const char *unit);
/* "s", "es" or ""; NULL for a unit that is no plain English word. */
const char *figure_plural_ending(const char *unit);
/* 2026-09-26 06:00 UTC */
figure_text figure_time(int64_t seconds_since_1970);

#endif
