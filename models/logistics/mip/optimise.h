/* Hands a formulation to Clp and Cbc in the way that suits its size. Private to this folder. */
#ifndef LOGISTICS_MIP_OPTIMISE_H
#define LOGISTICS_MIP_OPTIMISE_H

#include "logistics/mip/formulation.h"
#include "solver/milp.h"

/* False if the meter would run out before a model with so many cargo columns could give anything. */
bool optimise_is_worth_building(double size, const meter *limit);
/* For the optimum and a bound. It adds linking rows to the formulation. */
milp_result optimise_whole(formulation *f, milp_settings settings, meter *limit);
/* For a good point of a small model, soon. */
milp_result optimise_quickly(formulation *f, milp_settings settings, meter *limit);

/* The same for a lenient formulation, by plain branching. Under a cutoff the status is that of the lenient model. */
milp_result optimise_part(formulation *f, milp_settings settings, meter *limit);
/* Replaces a point of a lenient formulation by a whole one near it, or by none. */
void optimise_make_whole(const formulation *f, milp_result *result, milp_settings settings, meter *limit);
#endif
