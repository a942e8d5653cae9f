#include "model.h"

#include <stddef.h>

/* clang-format off */
/* The first model that recognises an input gets it. */
const model_kind *const model_kinds[] = {
    NULL,
};
/* clang-format on */
