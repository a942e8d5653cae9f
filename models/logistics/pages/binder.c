#include "logistics/pages/binder.h"

enum {
    FILE_LINES = 1500,       /* after which the next sheet starts a file, so that each stays light */
    MOST_SHEET_LINES = 8000, /* the manifest has the rest */
    MOST_LISTED = 4000       /* sheets in one list */
};

/* What fits on A4 in web/sheet.css. A browser cannot repeat a heading on the pages that it breaks, so we break them. */
typedef struct {
    int columns, rows, bytes_per_row;
} paper;

static const paper ROOMY = {1, 40, 90}, DENSE = {2, 120, 56};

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

binder binder_open(const load_plan *p, json_t *values)
{
    return (binder){p, p->out->w, p->out->data, values, .by_day = json_array()};
}

void binder_start_list(binder *b, const char *kind, const char *shared_title, int per_file)
{
    b->list = add_list(b->values, say(b->w, "%s_sheets", kind));
    b->kind = kind;
    b->shared_title = shared_title;
    b->per_file = per_file;
    b->file_count = b->entry_count = b->listed = 0;
}

bool binder_has_room(const binder *b)
{
    return b->listed < MOST_LISTED;
}

/* File names are ours alone, since a planner's names may hold anything. Returns the values of its template. */
static json_t *add_file(binder *b, const char *kind, int number, const char *title)
{
    json_t *values = json_object();
    set_text(values, "plan_title", b->p->of->title);
    json_object_set_new(values, "is_in_use", json_boolean(b->p->of->is_in_use));
    set_text(values, "list_page", b->p->list_page);
    b->file = say(b->w, "sheets/%s/%s-%d.html", b->p->of->folder, kind, number);
    document_bare_page(b->p->out->doc, b->file, "logistics/sheet.html", title, values);
    return values;
}

static void start_file(binder *b, const char *name)
{
    const char *title = b->per_file > 1 ? b->shared_title : name;
    b->file_sheets = add_list(add_file(b, b->kind, ++b->file_count, title), "sheets");
    b->file_lines = 0;
}

void binder_start_entry(binder *b, const char *name, const char *about)
{
    if (b->entry_count % b->per_file == 0)
        start_file(b, name);
    json_t *entry = add_object(b->list);
    set_text(entry, "who", name);
    set_text(entry, "about", about);
    b->days = add_list(entry, "days");
    b->entry_count++;
}

static void add_link(const binder *b, json_t *list, const char *address, int day)
{
    json_t *link = add_object(list);
    set_text(link, "address", address);
    set_text(link, "short_day", say_calendar_day(b->w, day));
    json_object_set_new(link, "is_history", json_boolean(day < day_of(b->data, b->data->frozen)));
}

void binder_start_sheet(binder *b, const char *name, const char *about, int day)
{
    if (b->file_lines > FILE_LINES)
        start_file(b, name);
    const char *anchor = say(b->w, "%s-%d-day-%d", b->kind, b->entry_count, day + 1);
    b->sheet = add_object(b->file_sheets);
    set_text(b->sheet, "anchor", anchor);
    set_text(b->sheet, "who", name);
    set_text(b->sheet, "about", about);
    set_text(b->sheet, "day", say_long_day(b->w, day));
    set_text(b->sheet, "short_day", say_calendar_day(b->w, day));
    b->steps = json_array();
    b->sheet_lines = 0;
    add_link(b, b->days, say(b->w, "%s#%s", b->file, anchor), day);
    b->listed++;
    while (json_array_size(b->by_day) <= (size_t)day)
        json_array_append_new(b->by_day, json_array());
    json_array_append(json_array_get(b->by_day, (size_t)day), b->sheet);
}

/* Returns false if the sheet is full. */
static bool count_line(binder *b)
{
    b->file_lines++;
    if (++b->sheet_lines > MOST_SHEET_LINES)
        json_object_set_new(b->sheet, "is_cut", json_true());
    return b->sheet_lines <= MOST_SHEET_LINES;
}

void binder_add_step(binder *b, const char *when, const char *action, const char *detail, bool is_history)
{
    if (!count_line(b))
        return;
    json_t *step = add_object(b->steps);
    set_text(step, "when", when);
    set_text(step, "action", action);
    set_text(step, "detail", detail);
    if (is_history)
        json_object_set_new(step, "is_history", json_true());
    b->lines = add_list(step, "lines");
}

void binder_add_line(binder *b, const char *quantity, const char *item, const char *whom)
{
    if (count_line(b))
        json_array_append_new(
            b->lines, json_pack("[ooo]", document_string(quantity), document_string(item), document_string(whom)));
}

static int rows_of(paper size, const json_t *first, const json_t *second, const json_t *third)
{
    return 1 + (int)(json_string_length(first) + json_string_length(second) + json_string_length(third)) /
                   size.bytes_per_row;
}

typedef struct {
    paper size;
    json_t *pages, *steps, *lines;
    int rows; /* that are left on the last page */
} layout;

/* The heading keeps `kept` rows with it. */
static void lay_heading(layout *l, json_t *step, int kept, bool goes_on)
{
    int rows = 1 + rows_of(l->size, json_object_get(step, "when"), json_object_get(step, "action"),
                           json_object_get(step, "detail"));
    if (rows + kept > l->rows) {
        json_t *page = add_object(l->pages);
        json_object_set_new(page, "number", json_integer((json_int_t)json_array_size(l->pages)));
        l->steps = add_list(page, "steps");
        l->rows = l->size.rows;
    }
    json_t *part = json_copy(step);
    json_array_append_new(l->steps, part);
    if (goes_on)
        json_object_set_new(part, "goes_on", json_true());
    l->lines = add_list(part, "lines");
    l->rows -= rows;
}

static json_t *lay_out(const json_t *steps, paper size)
{
    layout l = {size, .pages = json_array()};
    for (size_t s = 0; s < json_array_size(steps); s++) {
        json_t *step = json_array_get(steps, s), *lines = json_object_get(step, "lines");
        if (json_array_size(lines) == 0)
            lay_heading(&l, step, 0, false);
        for (size_t i = 0; i < json_array_size(lines); i++) {
            json_t *line = json_array_get(lines, i);
            int rows = rows_of(size, json_array_get(line, 0), json_array_get(line, 1), json_array_get(line, 2));
            if (i == 0 || rows > l.rows)
                lay_heading(&l, step, rows, i > 0);
            json_array_append(l.lines, line);
            l.rows -= rows;
        }
    }
    return l.pages;
}

void binder_end_sheet(binder *b)
{
    json_t *pages = lay_out(b->steps, ROOMY);
    bool is_dense = json_array_size(pages) > 1;
    if (is_dense) {
        json_decref(pages);
        pages = lay_out(b->steps, DENSE);
    }
    json_object_set_new(b->sheet, "columns", json_integer((is_dense ? DENSE : ROOMY).columns));
    json_object_set_new(b->sheet, "page_count", json_integer((json_int_t)json_array_size(pages)));
    json_object_set_new(b->sheet, "pages", pages);
    json_decref(b->steps);
}

void binder_close(binder *b)
{
    json_t *links = add_list(b->values, "day_sheets");
    for (int day = 0; b->p->of == b->p->out->use && day < (int)json_array_size(b->by_day); day++) {
        json_t *sheets = json_array_get(b->by_day, (size_t)day);
        if (json_array_size(sheets) == 0)
            continue;
        json_t *values = add_file(b, "day", day + 1, say_long_day(b->w, day));
        json_object_set(values, "sheets", sheets);
        json_object_set_new(values, "is_day", json_true());
        add_link(b, links, b->file, day);
    }
    json_decref(b->by_day);
}
