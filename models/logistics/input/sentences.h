/* A scenario's changes in plain words, for the report. */
#ifndef LOGISTICS_SENTENCES_H
#define LOGISTICS_SENTENCES_H

#include "base/xml.h"
#include "logistics/input/dataset.h"

/* `base` is the dataset without the scenario, which gives the names. The caller frees. */
char *change_sentence(const dataset *base, const xml_element *change);

#endif
