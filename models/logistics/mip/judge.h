/* How a goal weighs routings. Private to this folder. */
#ifndef LOGISTICS_MIP_JUDGE_H
#define LOGISTICS_MIP_JUDGE_H

#include "logistics/mip/formulation.h"

/* The objective  cost x cost + risk x Phi_L. */
typedef struct {
    double cost, risk;
} blend;

static inline double blend_of(blend weights, master_point point)
{
    return weights.cost * point.cost + weights.risk * point.phi_l;
}

static inline master_point no_point(master_status status)
{
    return (master_point){status, __builtin_inf(), __builtin_inf(), false, -__builtin_inf()};
}

/* A routing with whole trips as a point, with MASTER_STOPPED and no bound. */
master_point judge_routing(const problem *p, const mip_goal *g, const routing *r);
/* Whether it is a plan within the goal's cap and risk limit. */
bool judge_admits(const problem *p, const mip_goal *g, const routing *r, master_point point);
bool judge_keeps_cap(const mip_goal *g, double cost);
/* A price for weight that must arrive and does not, above what delivering it is likely to cost. */
double judge_missing_rate(const problem *p);
/* The goal's objective. Under a cap it lets cost break ties, at the price of a very little Phi_L. */
blend judge_blend(const problem *p, const mip_goal *g, double typical_phi_l);
/* Objectives below this are better than `value` by more than the solvers' rounding. */
double judge_cutoff(double value);

#endif
