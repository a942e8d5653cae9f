#include "derisk/frontier.h"

#include <math.h>

int frontier_filter(const cost_risk *points, int n, int *kept)
{
    for (int count = 0;; count++) {
        int next = -1; /* the cheapest point that is safer than the last one kept */
        for (int i = 0; i < n; i++) {
            if (count > 0 && points[i].risk >= points[kept[count - 1]].risk)
                continue;
            if (next < 0 || goal_prefers((goal){0, INFINITY}, points[i], points[next]))
                next = i;
        }
        if (next < 0)
            return count;
        kept[count] = next;
    }
}

int frontier_best(const cost_risk *points, int n, goal g)
{
    int best = -1;
    for (int i = 0; i < n; i++)
        if (isfinite(goal_value(g, points[i])) && (best < 0 || goal_prefers(g, points[i], points[best])))
            best = i;
    return best;
}
