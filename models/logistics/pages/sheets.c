/* A sheet is one day of one vehicle or one site. A file holds the sheets of one of them, so that it can be sent to whom
 * it concerns; web/logistics/sheet.html shows and prints one at a time. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "logistics/pages/load_plan.h"
#include "logistics/plan/stock.h"

enum {
    MOST_VEHICLE_FILES = 200, /* of a plan; more vehicles share files */
    FILE_LINES = 1500,        /* after which the next sheet starts a file, so that each stays light */
    MOST_SHEET_LINES = 8000,  /* the manifest has the rest */
    MOST_LISTED = 4000,       /* sheets in one list */
    NAMES_PER_LINE = 4,       /* of a step's heading */
    HEADING_LINES = 2         /* that a step's heading takes on paper */
};

/* The most lines that fit A4 in one, two and three columns: web/sheet.css. */
static const int LINES_ON_A4[] = {44, 125, 230};
static const double NO_WEIGHT = 1e-6;
static const double OVERLOADED = 1.001; /* of a vehicle's room: more than rounding */

typedef struct {
    const load_plan *p;
    words *w;
    const dataset *data;
    json_t *file_sheets, *list, *days; /* the open file's sheets, the open list, and its last entry's links */
    json_t *sheet, *steps, *lines;     /* each the latest */
    const char *file, *kind;           /* the second is "vehicle" or "site" */
    int file_count, file_lines, sheet_lines, entry_count, listed;
} binder;

static void set_text(json_t *object, const char *key, const char *text)
{
    if (text)
        json_object_set_new(object, key, document_string(text));
}

static json_t *add_list(json_t *object, const char *key)
{
    json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

static json_t *add_object(json_t *list)
{
    json_array_append_new(list, json_object());
    return json_array_get(list, json_array_size(list) - 1);
}

/* File names are ours alone, since a planner's names may hold anything. */
static void start_file(binder *b, const char *title)
{
    json_t *values = json_object();
    set_text(values, "plan_title", b->p->of->title);
    json_object_set_new(values, "is_in_use", json_boolean(b->p->of->is_in_use));
    set_text(values, "list_page", b->p->list_page);
    b->file_sheets = add_list(values, "sheets");
    b->file = say(b->w, "sheets/%s/%s-%d.html", b->p->of->folder, b->kind, ++b->file_count);
    b->file_lines = 0;
    document_bare_page(b->p->out->doc, b->file, "logistics/sheet.html", title, values);
}

static void start_entry(binder *b, const char *name, const char *about)
{
    json_t *entry = add_object(b->list);
    set_text(entry, "who", name);
    set_text(entry, "about", about);
    b->days = add_list(entry, "days");
    b->entry_count++;
}

static void start_sheet(binder *b, const char *name, const char *about, int point)
{
    if (b->file_lines > FILE_LINES)
        start_file(b, name);
    int day = day_of(b->data, point) + 1;
    const char *anchor = say(b->w, "%s-%d-day-%d", b->kind, b->entry_count, day);
    b->sheet = add_object(b->file_sheets);
    set_text(b->sheet, "anchor", anchor);
    set_text(b->sheet, "who", name);
    set_text(b->sheet, "about", about);
    set_text(b->sheet, "day", say_day(b->w, point));
    set_text(b->sheet, "short_day", say_short_day(b->w, point));
    b->steps = add_list(b->sheet, "steps");
    b->sheet_lines = 0;
    json_t *link = add_object(b->days);
    set_text(link, "address", say(b->w, "%s#%s", b->file, anchor));
    set_text(link, "short_day", say_short_day(b->w, point));
    json_object_set_new(link, "is_history", json_boolean(day - 1 < day_of(b->data, b->data->frozen)));
    b->listed++;
}

/* Returns false if the sheet is full. */
static bool count_lines(binder *b, int lines)
{
    b->sheet_lines += lines;
    b->file_lines += lines;
    if (b->sheet_lines > MOST_SHEET_LINES)
        json_object_set_new(b->sheet, "is_cut", json_true());
    return b->sheet_lines <= MOST_SHEET_LINES;
}

static void end_sheet(binder *b)
{
    int columns = 1;
    while (columns < LENGTH(LINES_ON_A4) && b->sheet_lines > LINES_ON_A4[columns - 1])
        columns++;
    json_object_set_new(b->sheet, "columns", json_integer(columns));
}

static void start_step(binder *b, const char *when, const char *action, const char *detail, bool is_history)
{
    if (!count_lines(b, HEADING_LINES))
        return;
    json_t *step = add_object(b->steps);
    set_text(step, "when", when);
    set_text(step, "action", action);
    set_text(step, "detail", detail);
    if (is_history)
        json_object_set_new(step, "is_history", json_true());
    b->lines = add_list(step, "lines");
}

static const char *say_consignee(const binder *b, int demand_index)
{
    const demand *need = demand_index == NO_DEMAND ? NULL : &b->data->demands[demand_index];
    return need ? say(b->w, "for %s · %s", say_node(b->w, need->node), need->id) : "for no request";
}

static void add_line(binder *b, int commodity_index, double weight, const char *whom)
{
    if (weight == 0 || !count_lines(b, 1))
        return;
    json_array_append_new(b->lines, json_pack("[ooo]", document_string(say_quantity(b->w, commodity_index, weight)),
                                              document_string(say_item(b->w, commodity_index)), document_string(whom)));
}

double task_weight(const load_plan *p, task_kind kind, int parcel)
{
    double weight = kind == LOAD ? p->vehicles.loaded[parcel] : p->vehicles.unloaded[parcel];
    return weight > NO_WEIGHT ? weight : 0;
}

static bool has_task(const load_plan *p, const itinerary_leg *leg, task_kind kind)
{
    bool found = false;
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++)
        found = found || task_weight(p, kind, i) > 0;
    return found;
}

static void add_cargo(binder *b, const itinerary_leg *leg, task_kind kind)
{
    for (int i = leg->first_parcel; i < leg->first_parcel + leg->parcel_count; i++) {
        const plan_parcel *row = &b->p->plan->rows.parcels[i];
        add_line(b, row->commodity, task_weight(b->p, kind, i), say_consignee(b, row->demand));
    }
}

/* The clock alone, on the day of the point `today`. */
static const char *say_when(const binder *b, int point, int today)
{
    const char *clock = say_clock(b->w, point);
    return day_of(b->data, point) == day_of(b->data, today) ? clock
                                                            : say(b->w, "%s, %s", say_short_day(b->w, point), clock);
}

static const char *say_on_board(const binder *b, const itinerary_leg *leg)
{
    double weight = 0;
    fullness full = fullness_of_leg(b->p, leg, &weight);
    if (leg->parcel_count == 0)
        return "empty";
    return say(b->w, "%s on board, %s full by %s%s", say_weight(b->w, weight), figure_percent(full.share).text, full.by,
               full.share > OVERLOADED ? ": OVERLOADED" : "");
}

/* A leg stands whole on the day on which it leaves. */
static void add_leg(binder *b, const itinerary_leg *leg)
{
    words *w = b->w;
    const replay_departure *d = leg->trip;
    const char *leaves = say_clock(w, d->on.period), *arrives = say_when(b, d->arrival, d->on.period);
    bool has_left = d->on.period < b->data->frozen;
    if (has_task(b->p, leg, LOAD)) {
        start_step(b, leaves, say(w, "Load at %s", say_node(w, d->from)), NULL, has_left);
        add_cargo(b, leg, LOAD);
    }
    start_step(b, leaves, say_route(w, d->on.link, d->on.reverse),
               say(w, "arrives %s; %s", arrives, say_on_board(b, leg)), has_left);
    if (has_task(b->p, leg, UNLOAD)) {
        start_step(b, arrives, say(w, "Unload at %s", say_node(w, d->to)), NULL, d->arrival < b->data->frozen);
        add_cargo(b, leg, UNLOAD);
    }
}

static void add_vehicle(binder *b, int first, int end)
{
    const itinerary_leg *legs = b->p->vehicles.legs;
    const char *type = say_vehicle(b->w, legs[first].trip->on.vehicle);
    start_entry(b, legs[first].name, type);
    for (int i = first; i < end;) {
        int day = day_of(b->data, legs[i].trip->on.period);
        start_sheet(b, legs[first].name, type, legs[i].trip->on.period);
        for (; i < end && day_of(b->data, legs[i].trip->on.period) == day; i++)
            add_leg(b, &legs[i]);
        end_sheet(b);
    }
}

static int by_site_and_time(const void *a, const void *b)
{
    const site_task *x = a, *y = b;
    if (x->node != y->node)
        return x->node - y->node;
    if (x->point != y->point)
        return x->point - y->point;
    return x->kind != y->kind ? (int)x->kind - (int)y->kind : x->index - y->index;
}

site_task *site_tasks_of(const load_plan *p, int *count)
{
    const plan *rows = &p->plan->rows;
    site_task *tasks = NEW(site_task, 2 * p->vehicles.leg_count + rows->delivery_count);
    *count = 0;
    for (int i = 0; i < p->vehicles.leg_count; i++) {
        const itinerary_leg *leg = &p->vehicles.legs[i];
        if (has_task(p, leg, LOAD))
            tasks[(*count)++] = (site_task){leg->trip->from, leg->trip->on.period, LOAD, i};
        if (has_task(p, leg, UNLOAD))
            tasks[(*count)++] = (site_task){leg->trip->to, leg->trip->arrival, UNLOAD, i};
    }
    for (int i = 0; i < rows->delivery_count; i++) {
        const plan_delivery *row = &rows->deliveries[i];
        tasks[(*count)++] = (site_task){p->out->data->demands[row->demand].node, row->period, HAND_OVER, i};
    }
    qsort(tasks, (size_t)*count, sizeof *tasks, by_site_and_time);
    return tasks;
}

/* Whether two vehicles of one departure have the same to load or unload. */
static bool is_same_task(const load_plan *p, const site_task *a, const site_task *b)
{
    if (a->kind != b->kind || a->point != b->point)
        return false;
    if (a->kind == HAND_OVER)
        return true;
    const itinerary_leg *x = &p->vehicles.legs[a->index], *y = &p->vehicles.legs[b->index];
    bool same = x->trip == y->trip && x->parcel_count == y->parcel_count;
    for (int i = 0; same && i < x->parcel_count; i++) {
        int one = x->first_parcel + i, other = y->first_parcel + i;
        const plan_parcel *rows = p->plan->rows.parcels;
        same = rows[one].commodity == rows[other].commodity && rows[one].demand == rows[other].demand &&
               fabs(task_weight(p, a->kind, one) - task_weight(p, a->kind, other)) < NO_WEIGHT;
    }
    return same;
}

/* One step for tasks that are the same. */
static void add_tasks(binder *b, const site_task *tasks, int count)
{
    words *w = b->w;
    const char *when = say_clock(w, tasks->point);
    bool is_history = tasks->point < b->data->frozen;
    if (tasks->kind == HAND_OVER) {
        start_step(b, when, "Hand over", NULL, is_history);
        for (int i = 0; i < count; i++) {
            const plan_delivery *row = &b->p->plan->rows.deliveries[tasks[i].index];
            add_line(b, b->data->demands[row->demand].commodity, row->weight, say_consignee(b, row->demand));
        }
        return;
    }
    const itinerary_leg *leg = &b->p->vehicles.legs[tasks->index];
    text_buffer action = {0};
    text_add(&action, "%s %s", tasks->kind == LOAD ? "Load" : "Unload", count > 1 ? "each of " : "");
    for (int i = 0; i < count; i++)
        text_add(&action, "%s%s", i ? ", " : "", b->p->vehicles.legs[tasks[i].index].name);
    start_step(b, when, action.bytes,
               tasks->kind == LOAD ? say(w, "to %s", say_node(w, leg->trip->to))
                                   : say(w, "from %s", say_node(w, leg->trip->from)),
               is_history);
    count_lines(b, count / NAMES_PER_LINE);
    add_cargo(b, leg, tasks->kind);
    free(action.bytes);
}

static void add_stock(binder *b, const stock_rows *stock, int node, int day, bool is_opening)
{
    int count = 0, held = 0, point = first_point_of(b->data, day + !is_opening);
    const stock_row *rows = stock_rows_of(stock, day, node, &count);
    for (int i = 0; i < count; i++)
        held += (is_opening ? rows[i].opening : rows[i].weight) > 0;
    if (!stock->is_cut || count > 0)
        start_step(b, NULL, is_opening ? "Opening stock" : "Closing stock", held ? NULL : "none",
                   b->data->frozen > 0 && point <= b->data->frozen);
    for (int i = 0; i < count; i++) {
        double weight = is_opening ? rows[i].opening : rows[i].weight;
        bool runs_out = !is_opening && rows[i].unmet != NO_DEMAND;
        add_line(b, rows[i].commodity, weight,
                 runs_out ? say(b->w, "covers %s", figure_count(rows[i].cover, "day").text) : "");
    }
}

static void add_site(binder *b, const stock_rows *stock, const site_task *tasks, int count)
{
    const char *name = say_node(b->w, tasks->node);
    start_file(b, name);
    start_entry(b, name, NULL);
    for (int i = 0; i < count;) {
        int day = day_of(b->data, tasks[i].point);
        start_sheet(b, name, NULL, tasks[i].point);
        add_stock(b, stock, tasks->node, day, true);
        for (int end = i; i < count && day_of(b->data, tasks[i].point) == day; i = end) {
            while (end < count && is_same_task(b->p, &tasks[i], &tasks[end]))
                end++;
            add_tasks(b, &tasks[i], end - i);
        }
        add_stock(b, stock, tasks->node, day, false);
        end_sheet(b);
    }
}

void describe_sheets(const load_plan *p, json_t *values)
{
    const itineraries *all = &p->vehicles;
    binder b = {p, p->out->w, p->out->data, .list = add_list(values, "vehicle_sheets"), .kind = "vehicle"};
    int per_file = (all->vehicle_count + MOST_VEHICLE_FILES - 1) / MOST_VEHICLE_FILES, first = 0, count = 0;
    for (; first < all->leg_count && b.listed < MOST_LISTED; first = itinerary_end(all, first)) {
        if (b.entry_count % per_file == 0)
            start_file(&b, per_file == 1 ? all->legs[first].name : "Vehicles");
        add_vehicle(&b, first, itinerary_end(all, first));
    }
    bool is_cut = first < all->leg_count;
    b = (binder){p, p->out->w, p->out->data, .list = add_list(values, "site_sheets"), .kind = "site"};
    site_task *tasks = site_tasks_of(p, &count);
    stock_rows stock = stock_by_day(p->plan->replay, &p->plan->rows);
    int end = 0;
    for (first = 0; first < count && b.listed < MOST_LISTED; first = end) {
        while (end < count && tasks[end].node == tasks[first].node)
            end++;
        add_site(&b, &stock, &tasks[first], end - first);
    }
    json_object_set_new(values, "lacks_sheets", json_boolean(is_cut || first < count));
    FREE_ALL(tasks, stock.items);
}
