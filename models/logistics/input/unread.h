/* A folder may hold XML, tables and workbooks, of which one is read. What the others state must not be lost. */
#ifndef LOGISTICS_UNREAD_H
#define LOGISTICS_UNREAD_H

#include "logistics/input/source.h"

/* Each rejects what differs from `read`, the trees that the folder gave. `chosen` is "XML", "tables" or "workbook". */
void unread_xml(const dataset_source *read, const char *folder, faults *log);
void unread_workbook(const dataset_source *read, const char *chosen, const char *path, faults *log);
/* For tables that are too few to be the dataset. */
void unread_tables(const char *chosen, const char *folder, faults *log);

#endif
