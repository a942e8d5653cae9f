/* One plan as one workbook, by names and dates: its legs, its manifest, what each site does, and its deliveries. */
#include <math.h>
#include <stdlib.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/workbook.h"
#include "logistics/input/times.h"
#include "logistics/pages/load_plan.h"

enum { MOST_COLUMNS = 16 };

static const double ROWS_PER_SECOND = 33000; /* roughly, at 20,000 demands */
static const double SHARE_OF_TIME = 0.5;     /* on one core, the pages come after */

typedef struct {
    itineraries vehicles;
    bool is_in_use;
    words *w;
    const dataset *data;
    workbook_writer *book;
    const char *cells[MOST_COLUMNS];
    char numbers[MOST_COLUMNS][sizeof(time_text)];
    int count; /* of the row's cells so far */
} bookmaker;

static void put_text(bookmaker *b, const char *text)
{
    b->cells[b->count++] = text;
}

static void put_number(bookmaker *b, double value)
{
    snprintf(b->numbers[b->count], sizeof *b->numbers, "%.12g", value);
    put_text(b, b->numbers[b->count]);
}

static void put_time(bookmaker *b, int point)
{
    time_text time = b->data->dated ? time_stamp(b->data, point) : time_label(b->data, point);
    snprintf(b->numbers[b->count], sizeof *b->numbers, "%s", time.text);
    put_text(b, b->numbers[b->count]);
}

static void put_cargo(bookmaker *b, int commodity_index, int demand_index, double weight)
{
    const commodity *goods = &b->data->commodities[commodity_index];
    const demand *need = demand_index == NO_DEMAND ? NULL : &b->data->demands[demand_index];
    bool in_items = commodity_piece(goods) > 0;
    put_text(b, say_item(b->w, commodity_index));
    put_number(b, in_items ? round(weight / goods->item_weight) : weight);
    put_text(b, !in_items ? b->data->weight_unit : goods->unit ? goods->unit : "item");
    put_number(b, weight);
    put_text(b, need ? need->id : NULL);
    put_text(b, need ? say_node(b->w, need->node) : NULL);
}

static void put_leg(bookmaker *b, const itinerary_leg *leg)
{
    put_text(b, leg->name);
    put_time(b, leg->trip->on.period);
    put_text(b, say_node(b->w, leg->trip->from));
    put_text(b, say_node(b->w, leg->trip->to));
    put_time(b, leg->trip->arrival);
}

static void end_row(bookmaker *b, int point)
{
    put_number(b, day_of(b->data, point) + 1);
    put_text(b, point < b->data->frozen ? "History" : b->is_in_use ? "Planned" : "Not in use");
    workbook_add_row(b->book, b->cells);
    b->count = 0;
}

/* The columns that put_leg, put_cargo and end_row fill. */
#define COLUMN(text, type)                                                                                             \
    {                                                                                                                  \
        .heading = (text), .kind = (type)                                                                              \
    }
#define LEG_COLUMNS                                                                                                    \
    COLUMN("Vehicle", CSV_TEXT), COLUMN("Leaves", CSV_TIME), COLUMN("From", CSV_TEXT), COLUMN("To", CSV_TEXT),         \
        COLUMN("Arrives", CSV_TIME)
#define CARGO_COLUMNS(weight)                                                                                          \
    COLUMN("Item", CSV_TEXT), COLUMN("Quantity", CSV_NUMBER), COLUMN("Unit", CSV_TEXT), COLUMN(weight, CSV_NUMBER),    \
        COLUMN("Request", CSV_TEXT), COLUMN("Final destination", CSV_TEXT)
#define LAST_COLUMNS COLUMN("Day", CSV_NUMBER), COLUMN("Status", CSV_TEXT)

static void add_legs(bookmaker *b, const char *weight_heading)
{
    const workbook_column columns[] = {LEG_COLUMNS,
                                       COLUMN("Type", CSV_TEXT),
                                       COLUMN("Link", CSV_TEXT),
                                       COLUMN(weight_heading, CSV_NUMBER),
                                       COLUMN("Fill (%)", CSV_NUMBER),
                                       COLUMN("Fill by", CSV_TEXT),
                                       LAST_COLUMNS};
    workbook_add_table(b->book, "Legs", columns, LENGTH(columns));
    for (int i = 0; i < b->vehicles.leg_count; i++) {
        const itinerary_leg *leg = &b->vehicles.legs[i];
        double weight = 0;
        fullness full = fullness_of_leg(&b->vehicles, leg, &weight);
        put_leg(b, leg);
        put_text(b, say_vehicle(b->w, leg->trip->on.vehicle));
        put_text(b, b->data->links[leg->trip->on.link].id);
        put_number(b, weight);
        put_number(b, round(100 * full.share));
        put_text(b, leg->parcel_count ? full.by : NULL);
        end_row(b, leg->trip->on.period);
    }
}

static void add_manifest(bookmaker *b, const char *weight_heading)
{
    const workbook_column columns[] = {LEG_COLUMNS, CARGO_COLUMNS(weight_heading), LAST_COLUMNS};
    workbook_add_table(b->book, "Manifest", columns, LENGTH(columns));
    for (int i = 0; i < b->vehicles.leg_count; i++) {
        const itinerary_leg *leg = &b->vehicles.legs[i];
        for (int k = leg->first_parcel; k < leg->first_parcel + leg->parcel_count; k++) {
            const plan_parcel *row = &b->vehicles.rows->parcels[k];
            put_leg(b, leg);
            put_cargo(b, row->commodity, row->demand, row->weight);
            end_row(b, row->period);
        }
    }
}

static void add_sites(bookmaker *b, const char *weight_heading)
{
    const workbook_column columns[] = {COLUMN("Site", CSV_TEXT),      COLUMN("Time", CSV_TIME),
                                       COLUMN("Task", CSV_TEXT),      COLUMN("Vehicle", CSV_TEXT),
                                       CARGO_COLUMNS(weight_heading), LAST_COLUMNS};
    workbook_add_table(b->book, "Sites", columns, LENGTH(columns));
    int count = 0;
    site_task *tasks = site_tasks_of(&b->vehicles, &count);
    for (const site_task *task = tasks; task < tasks + count; task++) {
        const itinerary_leg *leg = task->kind == HAND_OVER ? NULL : &b->vehicles.legs[task->index];
        for (int i = 0; leg && i < leg->parcel_count; i++) {
            const plan_parcel *row = &b->vehicles.rows->parcels[leg->first_parcel + i];
            double weight = task_weight(&b->vehicles, task->kind, leg->first_parcel + i);
            if (weight == 0)
                continue;
            put_text(b, say_node(b->w, task->node));
            put_time(b, task->point);
            put_text(b, task->kind == LOAD ? "Load" : "Unload");
            put_text(b, leg->name);
            put_cargo(b, row->commodity, row->demand, weight);
            end_row(b, task->point);
        }
    }
    free(tasks);
}

static void add_deliveries(bookmaker *b, const char *weight_heading)
{
    const workbook_column columns[] = {COLUMN("Time", CSV_TIME), CARGO_COLUMNS(weight_heading),
                                       COLUMN("Hours late", CSV_NUMBER), LAST_COLUMNS};
    workbook_add_table(b->book, "Deliveries", columns, LENGTH(columns));
    const plan *rows = b->vehicles.rows;
    for (const plan_delivery *row = rows->deliveries; row < rows->deliveries + rows->delivery_count; row++) {
        const demand *need = &b->data->demands[row->demand];
        put_time(b, row->period);
        put_cargo(b, need->commodity, row->demand, row->weight);
        put_number(b, fmax(0, row->period - need->due) * b->data->period_hours);
        end_row(b, row->period);
    }
}

/* The plan to use is the first to get the time, and gets its workbook however long that takes. */
workbooks workbooks_in_time(const decision *d)
{
    workbooks books = {0};
    double seconds_left = fmax(d->job->run->overtime, SHARE_OF_TIME * meter_left(d->job->run->meter));
    for (int turn = -1; turn < d->listed_count; turn++) {
        int i = turn < 0 ? d->use : turn;
        const plan *rows = &d->listed[i].plan->rows;
        /* What is carried is in the manifest, loaded and unloaded. */
        double seconds = (3.0 * (rows->parcel_count + rows->leg_count) + rows->delivery_count) / ROWS_PER_SECOND;
        if (books.has[i] || !rows->has_legs || shown_as(d, i) != i || (i != d->use && seconds > seconds_left))
            continue;
        books.has[i] = true;
        seconds_left -= seconds;
    }
    return books;
}

bool publish_workbook(const decision *d, int index, faults *log)
{
    const listed_plan *of = &d->listed[index];
    bookmaker b = {itineraries_of(&of->plan->rows, of->plan->replay), is_in_use(d, index), words_create(d->job->whole),
                   d->job->whole, .book = workbook_begin()};
    const char *weight_heading = titled(b.w, "Weight", b.data->weight_unit);
    add_legs(&b, weight_heading);
    add_manifest(&b, weight_heading);
    add_sites(&b, weight_heading);
    add_deliveries(&b, weight_heading);
    const char *path = say(b.w, "%s/plans/%s/plan.xlsx", d->job->run->public_folder, of->folder);
    size_t size = 0;
    char *bytes = workbook_finish(b.book, path, &size, log);
    bool written = bytes && file_write(path, bytes, size, log);
    free(bytes);
    itineraries_free(&b.vehicles);
    words_free(b.w);
    return written;
}
