/* A campaign between stages. The files are private to one version of the program. */
#ifndef LOGISTICS_STORE_H
#define LOGISTICS_STORE_H

#include "logistics/solve/campaign.h"

bool store_save(const campaign *c, stage owner);
bool store_load(campaign *c, stage owner);
json_t *effort_to_json(const campaign *c); /* a new reference */

#endif
