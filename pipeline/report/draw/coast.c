#include "report/draw/coast.h"

#ifdef HAVE_SHAPELIB
#include <math.h>
#include <shapefil.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    spot *ends;
    int count, room;
} edge_list;

static void stay_quiet(const char *message)
{
    (void)message; /* a map without land is no fault */
}

static SHPHandle open_land(double degrees)
{
    const char *folder = getenv("DERISK_COASTS");
    int detail = degrees < 16 ? 10 : degrees < 120 ? 50 : 110;
    char *path = text_format("%s/%dm/ne_%dm_land.shp", folder ? folder : "/usr/share/magics", detail, detail);
    SAHooks hooks;
    SASetupDefaultHooks(&hooks);
    hooks.Error = stay_quiet;
    SHPHandle file = SHPOpenLL(path, "rb", &hooks);
    free(path);
    return file;
}

/* Edges wholly above, below or right of the view cannot change what is inside it. Those on its left can. */
static void add_shape(edge_list *list, const SHPObject *shape, box view, double shift)
{
    if (shape->dfXMax + shift < view.left || shape->dfXMin + shift > view.right)
        return;
    for (int part = 0; part < shape->nParts; part++) {
        int end = part + 1 < shape->nParts ? shape->panPartStart[part + 1] : shape->nVertices;
        for (int i = shape->panPartStart[part] + 1; i < end; i++) {
            spot a = {shape->padfX[i - 1] + shift, shape->padfY[i - 1]}, b = {shape->padfX[i] + shift, shape->padfY[i]};
            if ((a.y > view.top && b.y > view.top) || (a.y < view.bottom && b.y < view.bottom) ||
                (a.x > view.right && b.x > view.right))
                continue;
            *APPEND(list->ends, list->count, list->room) = a;
            *APPEND(list->ends, list->count, list->room) = b;
        }
    }
}

spot *coast_edges(box view, int *count)
{
    edge_list list = {0};
    SHPHandle file = open_land(fmax(view.right - view.left, view.top - view.bottom));
    int shapes = 0;
    if (file)
        SHPGetInfo(file, &shapes, NULL, NULL, NULL);
    for (int i = 0; i < shapes; i++) {
        SHPObject *shape = SHPReadObject(file, i);
        for (int turn = -1; shape && turn <= 1; turn++) /* a view may cross the 180th meridian */
            add_shape(&list, shape, view, 360.0 * turn);
        SHPDestroyObject(shape);
    }
    if (file)
        SHPClose(file);
    *count = list.count / 2;
    return list.ends;
}
#else
spot *coast_edges(box view, int *count)
{
    (void)view;
    *count = 0;
    return NULL;
}
#endif
