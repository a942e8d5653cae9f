/* From a point of the formulation to trips and parcels. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "logistics/mip/formulation.h"
#include "logistics/mip/tidy.h"

#define NO_FLOW 1e-10 /* what is left of a column after rounding errors */

typedef struct {
    const formulation *f;
    double *left;          /* per column: the flow that no parcel has taken yet */
    int *first_out, *next; /* per row and per column: lists of the columns that leave a row, as column + 1 */
    int *path, *legs;
} flow;

static int way_out(flow *w, int row)
{
    while (w->first_out[row] && w->left[w->first_out[row] - 1] <= NO_FLOW)
        w->first_out[row] = w->next[w->first_out[row] - 1];
    return w->first_out[row] - 1;
}

/* Follows the flow from a supply and takes it away. Only rounding errors end short of a delivery. */
static void take_parcel(flow *w, int supply_column, routing *out)
{
    const column_role *roles = w->f->roles, *end = NULL;
    parcel item = {.supply = roles[supply_column].index};
    double amount = INFINITY;
    int length = 0;
    for (int column = supply_column; column >= 0; column = end->head < 0 ? -1 : way_out(w, end->head)) {
        end = &roles[column];
        w->path[length++] = column;
        amount = fmin(amount, w->left[column]);
        if (end->kind == COLUMN_LOAD)
            w->legs[item.leg_count++] = end->index;
    }
    for (int i = 0; i < length; i++)
        w->left[w->path[i]] -= amount;
    item.demand = end->index;
    item.weight = (end->whole ? floor(amount + NEARLY_WHOLE) : amount) * end->unit;
    if (end->kind == COLUMN_DELIVERY && item.weight > WEIGHT_EPSILON)
        routing_add_parcel(out, item, w->legs);
}

void formulation_read(const formulation *f, const double *x, routing *out)
{
    const problem *p = f->within->p;
    int columns = f->model.column_count, rows = f->model.row_count;
    flow w = {f, COPY(x, columns), NEW(int, rows), NEW(int, columns), NEW(int, rows + 1), NEW(int, p->points)};
    routing_copy(out, &f->within->held);
    for (int j = columns - 1; j >= 0; j--) {
        const column_role *role = &f->roles[j];
        if ((role->whole || role->unit != 1) && fabs(x[j] - round(x[j])) < NEARLY_WHOLE)
            w.left[j] = round(x[j]);
        if (role->tail >= 0 && w.left[j] > NO_FLOW) {
            w.next[j] = w.first_out[role->tail];
            w.first_out[role->tail] = j + 1;
        }
    }
    for (int j = 0; j < columns; j++) {
        if (f->roles[j].kind == COLUMN_TRIPS && x[j] > 0.5)
            routing_add_trips(out, f->roles[j].index, round(x[j]));
        while (f->roles[j].kind == COLUMN_SUPPLY && w.left[j] > NO_FLOW)
            take_parcel(&w, j, out);
    }
    deliver_at_once(p, out);
    drop_spare_trips(p, out);
    free(w.left);
    free(w.first_out);
    free(w.next);
    free(w.path);
    free(w.legs);
}
