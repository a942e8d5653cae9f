/* A board as the edits that make it from an empty one. */
#ifndef LOGISTICS_TOURS_DESCRIBE
#define LOGISTICS_TOURS_DESCRIBE

#include "logistics/tours/board.h"

typedef struct {
    edit *items;
    int count, room;
} edit_list;

/* Replaces the list. */
void board_describe(const board *b, edit_list *out);

#endif
