/* The demands in groups, whose cargo the rows for whole vehicles tell apart. Private to this folder.
 *
 * The smaller a group, the stronger  load <= all there is of it × trips,  but each group with a priced row needs a
 * search for paths of its own. So a group is the demands of one commodity at one node that share their times. Where
 * supplies bound the cargo far better than demands do, it is the whole commodity. */
#ifndef LOGISTICS_GROUPS_H
#define LOGISTICS_GROUPS_H

#include "logistics/problem/problem.h"

typedef struct {
    int commodity;
    int first, count; /* in the grouping's demands */
    double weight;    /* the most that they take */
    bool is_mixed;    /* they may differ in node and times */
} demand_group;

typedef struct {
    demand_group *groups; /* by commodity */
    int count;
    int *demands;  /* group by group */
    int *group_of; /* per demand */
} grouping;

grouping grouping_create(const problem *p);
void grouping_free(grouping *all);
/* The most of a group's cargo that can leave `tail` and be of use at `head`. */
double group_most(const problem *p, const demand_group *group, int tail, int head);

#endif
