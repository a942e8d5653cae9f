/* What people call the columns, their units, and the note that a workbook shows on each. An everyday heading must leave
 * no doubt within its table: "Cost", "Date" and "Type" are none. */
#include <string.h>

#include "base/memory.h"
#include "logistics/input/tables/layout.h"

#define PLACE "location|site|place|facility|warehouse|depot|town|city|port"
#define ITEM "item|item name|product|article|goods|sku"
#define VEHICLE "vehicle type|vehicle class|vessel class|asset"
#define A_TIME " A date, a date and time, or a point's number."
#define A_DEADLINE A_TIME " A date alone is the end of that day."
#define WEEKLY " As 06:00-18:00, or Mo-Fr 06:00-22:00; Sa 06:00-12:00."

/* The first row that fits counts. A row without a table fits any. */
static const struct {
    const char *table, *column;
    column_words words;
} rows[] = {
    {"settings", "format", {.note = "Always 1."}},
    {"settings", "name", {.note = "The report's title."}},
    {"settings", "note", {.note = "Shown in the report: where the data comes from."}},
    {"settings", "start", {"The date and time of point 0. Dates and opening hours need it.", .everyday = "start date"}},
    {"settings", "period-hours", {.note = "The hours between two points. Trips take whole periods."}},
    {"settings", "periods", {"How many periods the plan covers.", .everyday = "number of periods"}},
    {"settings",
     "weight-unit",
     {"The unit of all weights that state none (t). Others are converted to it.", .choices = "t,kg,pallets"}},
    {"settings", "volume-unit", {.note = "The unit of all volumes that state none (m³)."}},
    {"settings", "currency", {.note = "The one currency of all money."}},
    {"settings", "zone", {"Whose clock rolls the plan forward, such as Asia/Karachi.", .everyday = "time zone"}},
    {"settings", "decimal", {"The decimal mark, which settles text such as 1,250.", .choices = "point,comma"}},
    {"settings", "dates", {"The order, which settles text such as 03/04/2026.", .choices = "day-first,month-first"}},

    {"nodes",
     "name",
     {"What the report calls it. It serves as the id if there is none.", .everyday = PLACE "|location name|site name"}},
    {"nodes",
     "id",
     {"How other tables name it. Empty: the name.",
      .everyday = "code|pcode|locode|unlocode|node|location code|site code|location id|site id"}},
    {"nodes", "lat", {"Degrees north, for the map; south is negative.", .everyday = "latitude"}},
    {"nodes", "lon", {"Degrees east, for the map; west is negative.", .everyday = "longitude|long|lng"}},
    {"nodes", "storage", {"The most weight in stock at once.", .everyday = "storage capacity"}},
    {"nodes", "handling", {.note = "The most weight that arrives plus leaves at one point."}},
    {"nodes", "holding-cost", {.note = "Money for each unit of weight in stock, per day."}},
    {"nodes", "open", {"Trips leave and arrive only in these hours." WEEKLY, .everyday = "opening hours|dock hours"}},
    {"nodes", "max-value", {.note = "The most value in stock at once."}},

    {"links", "id", {.note = "How other tables name it. Empty: from its ends, as Beira-Dondo."}},
    {"links", "from", {"Where it starts.", .everyday = "origin|source|from location"}},
    {"links", "to", {"Where it ends.", .everyday = "destination|to location"}},
    {"links",
     "km",
     {"Its length. Give this or hours.",
      .everyday = "distance|length km|kilometres|kilometers|kms|miles|nautical miles"}},
    {"links",
     "hours",
     {"The time under way. Empty: km over the vehicle's speed.",
      .everyday =
          "travel time|driving time|travel hours|driving hours|time h|time hours|time min|duration|hrs|minutes"}},
    {"links",
     "both-ways",
     {"Whether trips may also run back (no).", .everyday = "two way|bidirectional|both directions"}},
    {"links", "vehicles", {.note = "The vehicles that may use it, with commas between them. Empty: all of its mode."}},
    {"links", "max-load", {.note = "The most weight on one vehicle here."}},
    {"links", "max-trips", {.note = "The most vehicles that leave at one point in one direction."}},
    {"links", "cost-per-trip", {.note = "Money for each trip here, such as a toll."}},
    {"links",
     "cost-per-weight",
     {"Money for each unit of weight carried here.",
      .everyday = "cost per t|cost per tonne|cost per ton|cost per kg|cost per lb"}},
    {"links", "corridor", {.note = "Links with the same word here are exposed together."}},
    {"links", "open", {.note = "A whole trip lies within these hours." WEEKLY}},
    {"links",
     "departs",
     {"Trips leave only at these times, as 09:00,15:00 or Mo,We,Fr 09:00.", .everyday = "timetable"}},

    {"closures", "from", {"When the link closes." A_TIME, .everyday = "start|closed from"}},
    {"closures", "until", {"When it opens again." A_DEADLINE, .everyday = "to|end|closed until"}},

    {"vehicles",
     "name",
     {"What the report calls it. It serves as the id if there is none.", .everyday = VEHICLE "|vehicle"}},
    {"vehicles", "capacity", {"The most weight on one vehicle.", .everyday = "payload"}},
    {"vehicles", "volume", {.note = "Its room. Empty: no limit."}},
    {"vehicles",
     "speed-kmh",
     {"Needed for links that give no hours.", .everyday = "speed|km/h|average speed|mph|knots"}},
    {"vehicles",
     "turnaround-hours",
     {"Loading and unloading, added to each trip.", .everyday = "turnaround|turnaround time"}},
    {"vehicles", "cost-per-trip", {.note = "Money for each trip, loaded or empty."}},
    {"vehicles", "cost-per-km", {"Money for each km, loaded or empty.", .everyday = "cost per mile"}},
    {"vehicles", "hired", {.note = "Yes: any number start anywhere and none returns, so it has no rows in fleet."}},
    {"vehicles", "open", {.note = "A whole trip lies within these hours." WEEKLY}},
    {"vehicles", "cost-per-hour", {"Money for each hour under way.", .everyday = "hourly rate"}},
    {"vehicles",
     "cost-per-day",
     {"Money for each vehicle and day on which it is hired, or away from its base.",
      .everyday = "day rate|daily rate"}},
    {"vehicles", "max-hours", {.note = "The most hours that all trips of this type add up to."}},
    {"vehicles", "max-hours-per-day", {.note = "The most hours that one vehicle runs on a calendar day."}},
    {"vehicles", "max-at-once", {.note = "For a hired type: the most trips under way at once."}},
    {"vehicles", "max-value", {.note = "The most value on one vehicle."}},

    {"fleet", "vehicle", {"A row of vehicles.", .everyday = VEHICLE}},
    {"fleet", "node", {"Where they appear.", .everyday = PLACE "|base"}},
    {"fleet", "count", {"How many.", .everyday = "number|quantity|qty"}},
    {"fleet", "from", {"When they appear. Empty: at the start." A_TIME, .everyday = "available from"}},
    {"fleet",
     "until",
     {"When they must be back. Empty: never." A_DEADLINE, .everyday = "to|available until|available to"}},

    {"pinned", "from", {.note = "Where the trip starts. Empty: where the link does."}},
    {"pinned", "count", {.note = "At least this many such trips run (1)."}},
    {"forbidden", "from", {.note = "Where the trip starts. Empty: at either end."}},
    {"forbidden", "vehicle", {.note = "A row of vehicles. Empty: all."}},

    {"hazards", "link", {.note = "The links that it strikes. Give these, a corridor, a node or a scenario."}},
    {"hazards", "corridor", {.note = "The corridor that it strikes."}},
    {"hazards", "node", {"The node that it strikes, with all its links.", .everyday = PLACE}},
    {"hazards", "from", {.note = "The earliest strike. Empty: the start." A_TIME}},
    {"hazards", "until", {.note = "The latest strike. Empty: the end; with a scenario, as from." A_DEADLINE}},
    {"hazards", "hours", {.note = "How long the place stays closed. Empty: for good."}},
    {"hazards", "effect", {"With destroys, the cargo that is there is lost too.", .choices = "blocks,destroys"}},
    {"hazards", "chance", {"That it strikes at all, from 0 to 1. Give it for all or none.", .everyday = "probability"}},
    {"hazards", "share", {.note = "With destroys, the part of each commodity that is lost, from 0 to 1 (1)."}},
    {"hazards", "scenario", {.note = "A file of the folder scenarios, whose changes become known at the strike."}},

    {"commodities",
     "name",
     {"What the report calls it. It serves as the id if there is none.",
      .everyday = "item|item name|product|article|goods|commodity"}},
    {"commodities",
     "id",
     {"How other tables name it. Empty: the name.", .everyday = "code|sku|item code|product code"}},
    {"commodities", "priority", {.note = "Multiplies its penalties and its exposure (1)."}},
    {"commodities", "vehicles", {.note = "The vehicles that may carry it, with commas between them. Empty: all."}},
    {"commodities", "item-weight", {.note = "It moves in whole items of this weight, in the dataset's weight unit."}},
    {"commodities", "volume-per-weight", {.note = "The room that one unit of weight takes."}},
    {"commodities", "unit", {.note = "What one item is called, such as bag. It needs item-weight."}},
    {"commodities", "item-volume", {.note = "The room that one item takes. It needs item-weight."}},
    {"commodities", "value-per-weight", {.note = "What one unit of weight is worth, in money."}},

    {"supplies", "node", {"Where it lies.", .everyday = PLACE "|origin|source"}},
    {"supplies",
     "ready",
     {"From when it can leave. Empty: at once." A_TIME, .everyday = "available from|ready from|ready on"}},

    {"demands",
     "id",
     {"What the report calls it. Empty: its place.",
      .everyday = "request|request no|request id|order|order no|order id|reference|ref"}},
    {"demands", "node", {"Where it is needed.", .everyday = PLACE "|destination|deliver to"}},
    {"demands", "not-before", {"The first delivery that it takes." A_TIME, .everyday = "earliest"}},
    {"demands",
     "due",
     {"After this, the late penalty runs." A_DEADLINE,
      .everyday = "needed by|required by|due date|due by|deliver by|deadline"}},
    {"demands", "latest", {.note = "The last delivery that it takes." A_DEADLINE}},
    {"demands", "priority", {.note = "Replaces the commodity's in the penalties."}},

    {NULL, "id", {"How other tables name it. Empty: the name.", .everyday = "code"}},
    {NULL, "name", {.note = "What the report calls it. It serves as the id if there is none."}},
    {NULL, "mode", {"Vehicles use the links of their own mode.", "transport mode", "road,rail,air,water"}},
    {NULL, "link", {.note = "A row of links: its id, or its ends as Beira-Dondo."}},
    {NULL, "vehicle", {"A row of vehicles.", .everyday = VEHICLE}},
    {NULL, "commodity", {"A row of commodities.", .everyday = ITEM}},
    {NULL, "period", {"When the trip leaves." A_TIME, .everyday = "departure"}},
    {NULL, "weight", {.note = "How much, in the dataset's weight unit unless another is stated."}},
    {NULL, "quantity", {"How many items, in place of a weight.", .everyday = "qty"}},
    {NULL, "times", {.note = "How often the row repeats (1)."}},
    {NULL, "every-hours", {.note = "The hours between repeats (24)."}},
    {NULL, "except", {.note = "The numbers of the repeats that are left out, with blanks between them."}},
    {NULL, "late-penalty", {.note = "Money for each unit of weight and day after it is due."}},
    {NULL, "shortfall-penalty", {.note = "Money for each unit of weight that never arrives. Without one, all must."}},
    {NULL, "min-share", {.note = "The share of a demand, from 0 to 1, that must arrive whatever it costs."}},
    {NULL, "unsplittable", {.note = "Whether each demand travels in one piece (no)."}},
    {NULL, "sharing", {"With fair, a shortage is shared between the demands.", .choices = "fair,cheapest"}},
};

column_words words_for_column(const char *table, const char *column)
{
    for (int i = 0; i < LENGTH(rows); i++)
        if (strcmp(rows[i].column, column) == 0 && (!rows[i].table || strcmp(rows[i].table, table) == 0))
            return rows[i].words;
    return (column_words){0};
}

static const struct {
    const char *column;
    column_measure measure;
} measures[] = {
    {"period-hours", {.unit = "hours"}},
    {"lat", {.unit = "degrees"}},
    {"lon", {.unit = "degrees"}},
    {"storage", {"weight", CSV_AMOUNT_OF_ROW, true}},
    {"handling", {"weight/period", .adds_up = true}},
    {"holding-cost", {.unit = "money/weight/day"}},
    {"max-value", {"money", .adds_up = true}},
    {"km", {"km", .role = CSV_AMOUNT_OF_ROW}},
    {"hours", {.unit = "hours"}},
    {"max-load", {.unit = "weight"}},
    {"max-trips", {"trips/period", .adds_up = true}},
    {"cost-per-trip", {.unit = "money/trip"}},
    {"cost-per-weight", {.unit = "money/weight"}},
    {"capacity", {"weight", .role = CSV_AMOUNT_OF_ROW}},
    {"volume", {.unit = "volume"}},
    {"speed-kmh", {.unit = "km/h"}},
    {"turnaround-hours", {.unit = "hours"}},
    {"cost-per-km", {.unit = "money/km"}},
    {"cost-per-hour", {.unit = "money/hour"}},
    {"cost-per-day", {.unit = "money/day"}},
    {"max-hours-per-day", {.unit = "hours/day"}},
    {"max-hours", {"hours", .adds_up = true}},
    {"max-at-once", {.adds_up = true}},
    {"count", {"items trips/while", .adds_up = true}},
    {"every-hours", {.unit = "hours"}},
    {"chance", {.unit = "fraction"}},
    {"min-share", {.unit = "fraction"}},
    {"share", {.unit = "fraction"}},
    {"late-penalty", {.unit = "money/weight/day"}},
    {"shortfall-penalty", {.unit = "money/weight"}},
    {"item-weight", {"weight/item", .role = CSV_WEIGHT_OF_ITEM}},
    {"item-volume", {.unit = "volume/item"}},
    {"volume-per-weight", {.unit = "volume/weight"}},
    {"value-per-weight", {.unit = "money/weight"}},
    {"weight", {"weight/while", CSV_WEIGHT_OF_ROW, true}},
    {"quantity", {"items/while", CSV_ITEMS_OF_ROW, true}},
};

column_measure measure_of_column(const char *column)
{
    for (int i = 0; i < LENGTH(measures); i++)
        if (strcmp(measures[i].column, column) == 0)
            return measures[i].measure;
    return (column_measure){0};
}
