#include "model.h"

#include <stddef.h>

extern const model_kind flow_model, grid_model, linear_model, logistics_model, quadratic_model;

/* clang-format off */
/* The first model that recognises an input gets it. */
const model_kind *const model_kinds[] = {
    &logistics_model,
    &quadratic_model,
    &linear_model,
    &grid_model,
    &flow_model,
    NULL,
};
/* clang-format on */
