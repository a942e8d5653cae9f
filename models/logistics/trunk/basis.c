#include "logistics/trunk/basis.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define PIVOT_EPSILON 1e-7 /* entries are small whole numbers and their ratios */
#define ENTRY_EPSILON 1e-11

/* Rows of the inverse are padded to whole blocks. No operation is fused, so both builds give the same figures. */
enum { BLOCK = 4 };
typedef double block __attribute__((vector_size(BLOCK * sizeof(double)), aligned(sizeof(double)), may_alias));
#ifdef __x86_64__
#define ALSO_FOR_AVX2 __attribute__((target_clones("avx2", "default")))
#else
#define ALSO_FOR_AVX2
#endif

ALSO_FOR_AVX2 static void add_multiple(double *to, double factor, const double *from, int count)
{
    for (int i = 0; i < count; i += BLOCK)
        *(block *)(to + i) += factor * *(const block *)(from + i);
}

basis basis_create(int lot_count, int most_slots, int depth, const float *risk)
{
    int room = (most_slots * depth / BLOCK + 1) * BLOCK;
    return (basis){.lot_count = lot_count,
                   .depth = depth,
                   .room = room,
                   .risk = risk,
                   .keys = NEW(column, lot_count),
                   .basics = NEW(column, room),
                   .inverse = NEW(double, room *room),
                   .price = NEW(double, room),
                   .direction = NEW(double, room),
                   .key_rate = NEW(double, lot_count),
                   .moved = NEW(int, room)};
}

void basis_free(basis *b)
{
    FREE_ALL(b->keys, b->basics, b->inverse, b->price, b->direction, b->key_rate, b->moved);
}

void basis_copy(basis *to, const basis *from)
{
    size_t rows = (size_t)(to->rows = from->rows);
    memcpy(to->keys, from->keys, (size_t)from->lot_count * sizeof(column));
    memcpy(to->basics, from->basics, rows * sizeof(column));
    memcpy(to->price, from->price, rows * sizeof(double));
    for (int i = 0; i < from->rows; i++)
        memcpy(to->inverse + i * to->room, from->inverse + i * from->room, rows * sizeof(double));
    to->steps += from->lot_count + from->rows * from->rows / 4;
}

void basis_add_slot(basis *b)
{
    for (int added = 0; added < b->depth; added++) {
        int row = b->rows++;
        for (int i = 0; i <= row; i++)
            b->inverse[i * b->room + row] = b->inverse[row * b->room + i] = i == row;
        b->basics[row] = (column){.lot = SLACK, .slots = {(int16_t)row}};
        b->price[row] = 0;
    }
}

column *basis_slack(basis *b, int row)
{
    for (column *c = b->basics; c < b->basics + b->rows; c++)
        if (c->lot == SLACK && c->slots[0] == row && c->cost == 0)
            return c;
    return NULL;
}

void basis_reprice(basis *b)
{
    b->moved_count = 0;
    for (int i = 0; i < b->rows; i++)
        if (b->basics[i].lot != SLACK || b->basics[i].cost > 0) {
            b->direction[i] = (b->basics[i].lot == SLACK ? 0 : b->keys[b->basics[i].lot].cost) - b->basics[i].cost;
            b->moved[b->moved_count++] = i;
        }
    for (int row = 0; row < b->rows; row++) {
        double price = 0;
        for (const int *i = b->moved; i < b->moved + b->moved_count; i++)
            price += b->direction[*i] * b->inverse[row * b->room + *i];
        b->price[row] = price;
    }
    b->steps += (long)b->rows * b->moved_count;
}

static double priced(const basis *b, const column *c)
{
    double cost = c->cost;
    for (int i = 0; i < c->leg_count; i++) {
        const double *price = b->price + c->slots[i] * b->depth;
        cost += b->depth == 1 ? price[0] : price[0] + price[1] * b->risk[c->lot];
    }
    return cost;
}

double basis_reduced_cost(const basis *b, const column *c)
{
    if (c->lot == SLACK)
        return c->cost > 0 ? c->cost - b->price[c->slots[0]] : b->price[c->slots[0]];
    return priced(b, c) - priced(b, &b->keys[c->lot]);
}

static void add_row_of_inverse(basis *b, int row, double factor)
{
    add_multiple(b->direction, factor, b->inverse + row * b->room, b->rows);
    b->steps += b->rows / 2;
}

static void add_legs(basis *b, const column *c, double sign)
{
    for (int i = 0; i < c->leg_count; i++) {
        add_row_of_inverse(b, c->slots[i] * b->depth, sign);
        if (b->depth > 1)
            add_row_of_inverse(b, c->slots[i] * b->depth + 1, sign * b->risk[c->lot]);
    }
}

/* How fast each basic column falls as `c` rises. */
static void find_direction(basis *b, const column *c)
{
    memset(b->direction, 0, (size_t)b->rows * sizeof(double));
    if (c->lot == SLACK) {
        add_row_of_inverse(b, c->slots[0], c->cost > 0 ? -1 : 1);
    } else {
        add_legs(b, c, 1);
        add_legs(b, &b->keys[c->lot], -1);
    }
    b->moved_count = 0;
    for (int i = 0; i < b->rows; i++) {
        bool moves = fabs(b->direction[i]) > ENTRY_EPSILON;
        b->direction[i] *= moves;
        b->moved[b->moved_count] = i;
        b->moved_count += moves;
    }
    for (int i = b->rows; i % BLOCK; i++)
        b->direction[i] = 0;
}

/* The column that first falls to nothing: a position in the basis, or else the key of a lot. */
typedef struct {
    double step;
    int position, lot;
} blocker;

static void consider(blocker *first, double value, double rate, int position, int lot_index)
{
    if (rate > PIVOT_EPSILON && value < first->step * rate)
        *first = (blocker){value > 0 ? value / rate : 0, position, lot_index};
}

static void move_key(basis *b, int lot_index, double step)
{
    if (lot_index == SLACK)
        return;
    b->keys[lot_index].value -= step * b->key_rate[lot_index];
    b->key_rate[lot_index] = 0;
}

static blocker take_step(basis *b, int entering_lot)
{
    blocker first = {INFINITY, -1, SLACK};
    const int *end = b->moved + b->moved_count;
    for (const int *i = b->moved; i < end; i++)
        if (b->basics[*i].lot != SLACK)
            b->key_rate[b->basics[*i].lot] -= b->direction[*i];
    if (entering_lot != SLACK)
        consider(&first, b->keys[entering_lot].value, ++b->key_rate[entering_lot], -1, entering_lot);
    for (const int *i = b->moved; i < end; i++) {
        int k = b->basics[*i].lot;
        consider(&first, b->basics[*i].value, b->direction[*i], *i, SLACK);
        if (k != SLACK)
            consider(&first, b->keys[k].value, b->key_rate[k], -1, k);
    }
    double step = isfinite(first.step) ? first.step : 0;
    move_key(b, entering_lot, step);
    for (const int *i = b->moved; i < end; i++) {
        b->basics[*i].value -= step * b->direction[*i];
        move_key(b, b->basics[*i].lot, step);
    }
    return first;
}

/* Lets another basic column of the lot be its key. Returns the old key's position, or -1 if there is no other. */
static int demote_key(basis *b, int lot_index)
{
    int position = -1;
    for (int i = 0; i < b->rows; i++) {
        if (b->basics[i].lot != lot_index)
            continue;
        position = position < 0 ? i : position;
        for (double *row = b->inverse; row < b->inverse + b->rows * b->room; row += b->room)
            row[position] = i == position ? -row[i] : row[position] - row[i];
        b->steps += b->rows;
    }
    if (position >= 0) {
        column old = b->keys[lot_index];
        b->keys[lot_index] = b->basics[position];
        b->basics[position] = old;
    }
    return position;
}

static void pivot(basis *b, int position, double reduced_cost)
{
    double per_unit = 1 / b->direction[position];
    bool is_dense = b->moved_count * BLOCK > b->rows;
    for (int row = 0; row < b->rows; row++) {
        double *entries = b->inverse + row * b->room, factor = entries[position] * per_unit;
        if (fabs(factor) > ENTRY_EPSILON) {
            if (is_dense)
                add_multiple(entries, -factor, b->direction, b->rows);
            else
                for (const int *i = b->moved; i < b->moved + b->moved_count; i++)
                    entries[*i] -= factor * b->direction[*i];
            b->price[row] -= reduced_cost * factor;
            b->steps += is_dense ? b->rows / BLOCK : b->moved_count;
        } else {
            factor = 0;
        }
        entries[position] = factor;
    }
}

void basis_enter(basis *b, column c, double reduced_cost)
{
    find_direction(b, &c);
    blocker first = take_step(b, c.lot);
    b->steps += 30 + 4L * b->rows;
    if (isinf(first.step))
        return;
    c.value = first.step;
    if (first.position < 0) {
        first.position = demote_key(b, first.lot);
        if (first.position < 0) {
            b->keys[first.lot] = c;
            return;
        }
        find_direction(b, &c);
    }
    pivot(b, first.position, reduced_cost);
    b->basics[first.position] = c;
}

double basis_objective(const basis *b)
{
    double sum = 0;
    for (int k = 0; k < b->lot_count; k++)
        sum += b->keys[k].cost * b->keys[k].value;
    for (int i = 0; i < b->rows; i++)
        sum += b->basics[i].cost * b->basics[i].value;
    return sum;
}
