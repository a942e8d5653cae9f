/* The charts stage: every picture of the document, drawn side by side. */
#include <stdlib.h>

#include "base/files.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"
#include "report/draw/legible.h"
#include "report/draw/picture.h"
#include "report/history.h"

typedef struct {
    picture picture;
    int panel;
    const fonts *fonts;
    void *png;
    size_t size;
    int labels_lost;
} drawing;

static void draw_one(void *drawings, int i)
{
    drawing *d = (drawing *)drawings + i;
    canvas *c = picture_draw(&d->picture, d->panel, d->fonts);
    d->png = canvas_png(c, &d->size);
    d->labels_lost = canvas_labels_lost(c);
    canvas_free(c);
}

static bool write_one(const drawing *d, const char *out, faults *log)
{
    char *file = picture_file(&d->picture, d->panel), *path = text_format("%s/%s", out, file);
    if (d->labels_lost > 0)
        caution(log, NOWHERE, "%s has no room for %d of its labels; its table has them all", file, d->labels_lost);
    bool written = file_write(path, d->png, d->size, log);
    free(file);
    free(path);
    return written;
}

static bool draw_all(const json_t *whole, const fonts *set, const report_request *request, faults *log)
{
    drawing *drawings = NULL;
    int count = 0, room = 0;
    json_t *stored = legible_charts(whole, set, log), *charts = json_object_get(stored, "charts"), *one;
    const char *id;
    json_object_foreach(charts, id, one)
    {
        picture p = picture_load(stored, one);
        for (int panel = 0; panel < p.panel_count; panel++)
            *APPEND(drawings, count, room) = (drawing){.picture = p, .panel = panel, .fonts = set};
    }
    parallel_for(count, request->jobs, draw_one, drawings);
    bool written = true;
    for (int i = 0; i < count; i++) {
        written = written && write_one(&drawings[i], request->out, log);
        free(drawings[i].png);
    }
    free(drawings);
    json_decref(stored);
    return written;
}

bool report_charts(const report_request *request, faults *log)
{
    json_t *stored = document_with_history(request, log);
    fonts *set = stored ? canvas_begin(log) : NULL;
    const json_t *history = json_object_get(json_object_get(stored, "tables"), HISTORY_TABLE);
    bool done = set && draw_all(stored, set, request, log) && (!history || table_write_csv(history, request->out, log));
    if (set)
        canvas_end(set);
    json_decref(stored);
    return done;
}
