/* A dataset's things and amounts, as a reader is told them. Every string lasts until words_free. */
#ifndef LOGISTICS_WORDS_H
#define LOGISTICS_WORDS_H

#include "logistics/plan/losses.h"
#include "report/chart.h"

typedef struct words words;

words *words_create(const dataset *data);
void words_free(words *w);

const char *say(words *w, const char *format, ...) __attribute__((format(printf, 2, 3), returns_nonnull));

/* Names that two things share gain their ids. */
const char *say_node(const words *w, int node);
const char *say_item(const words *w, int commodity_index);
const char *say_vehicle(const words *w, int vehicle);
const char *say_demand(words *w, int demand_index); /* "Water for Baler" */
/* "Manila → Baler", with "by air" where links of another mode join the two. */
const char *say_route(words *w, int link, bool reverse);
/* The first link that joins the same two nodes, either way. */
int first_link_between(const words *w, int link);

const char *say_time(words *w, int point);
const char *say_hours(words *w, int periods); /* "24 hours" */
const char *say_place_of(words *w, exposure_kind kind, replay_spot at);
const char *say_time_of(words *w, exposure e, replay_spot at);
/* Days count from 0, and change at midnight where the dataset has dates. */
int day_of(const dataset *data, int point);
int day_at(const dataset *data, double points);
const char *say_calendar_day(words *w, int day); /* "17 Mar", or "day 3" */
const char *say_long_day(words *w, int day);     /* "Day 3, Wednesday 17 March 2027" */
const char *say_clock(words *w, double points);  /* "06:00" */
const char *say_short_day(words *w, int point);  /* "17 Mar", or "day 3" */
const char *say_day(words *w, int point);
/* Gives a chart whose x is a point its dates, or its axis title. */
void set_time_axis(words *w, chart *c);

const char *with_unit(words *w, const char *text, const char *unit); /* "12 t", or "12" if there is no unit */
const char *titled(words *w, const char *title, const char *unit);   /* "Weight (t)", or "Weight" */
const char *say_money(words *w, double amount);
const char *say_weight(words *w, double weight);
/* In the item's own unit where it has one: "120 bags (3 t)", or "3 t". To the kilogram, for those who load it. */
const char *say_quantity(words *w, int commodity_index, double weight);
/* The same without the weight, where there are items: "120 bags". */
const char *say_count(words *w, int commodity_index, double weight);
bool has_items(const words *w);
const char *exposure_unit(words *w, weighting by); /* "priority-t"; "t" where priorities do not count; or money */

#endif
