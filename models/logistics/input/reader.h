/* What the readers of network.xml and commodities.xml share. They go on after a fault, to find the others, so until
 * the log has been checked an index may be -1 and a value may be a stand-in. */
#ifndef LOGISTICS_READER_H
#define LOGISTICS_READER_H

#include "base/xml.h"
#include "logistics/input/dataset.h"
#include "logistics/input/ids.h"

typedef struct {
    dataset *data;
    faults *log;
    bool has_network; /* false if network.xml is unreadable, so that no id can be judged */
    bool has_clock;   /* the start, period and horizon are sound, so that times can be judged */
    network_ids ids;
    double shift;                    /* periods, by which written times move on in the repeat that is being read */
    name_index openings, timetables; /* of the dataset's calendars, by their text */
    int calendar_room;
} reader;

/* A reader that judges ids and times by a dataset that has been read. The caller frees its ids. */
reader reader_of(dataset *data, faults *log);

/* Copies the element's id and adds it to `ids`, rejecting a duplicate. `lines` holds the line of each earlier id. */
char *reader_id(reader *r, const xml_element *element, id_list *ids, long *lines);
/* The index of the `kind` that the attribute names, or -1. */
int reader_reference(reader *r, const xml_element *element, const char *attribute, const id_list *ids,
                     const char *kind);
/* A flag for each of `ids`, set for those that the attribute lists; all true if it is absent. */
bool *reader_list(reader *r, const xml_element *element, const char *attribute, const id_list *ids, const char *kind);
/* A flag per vehicle type from the attribute `vehicles`; all true if it is absent. */
bool *reader_vehicle_list(reader *r, const xml_element *element);
/* A flag per link, set for those that `link` lists, those of its `corridor`, and those at `node` unless it is -1. */
bool *reader_links(reader *r, const xml_element *element, int node);
/* The one of the attributes in `keys`, which ends in NULL, that the element has; or NULL, with an error. */
const char *reader_one_of(reader *r, const xml_element *element, const char *const *keys);
/* Unrounded points, or NAN if the attribute is absent or faulty. */
double reader_time(reader *r, const xml_element *element, const char *attribute);
/* Rejects a window whose attribute `last` lies before its attribute `first`. */
bool reader_window(reader *r, const xml_element *element, const char *first, const char *last);

/* From the attributes `open` and `departs`; NULL if absent or faulty. Equal texts share one. */
opening reader_opening(reader *r, const xml_element *element);
const double *reader_timetable(reader *r, const xml_element *element);

/* How many records the children of that name stand for, at most. */
double count_repeats(const xml_element *parent, const char *name);
bool states_a_time(const xml_element *element);
/* Whether the repeat that is being read begins at the last point or later. A date alone counts from its start. */
bool reader_is_after_plan(const reader *r, const xml_element *element);
/* Calls `read` for each repeat of the element, with its number from 1, or with 0 if it does not repeat. */
void reader_repeat(reader *r, const xml_element *element,
                   void (*read)(reader *, const xml_element *, int number, void *context), void *context);

void read_network(reader *r, const xml_element *root);
void check_spellings(const xml_element *network, faults *log); /* of modes and corridors */
void read_hazards(reader *r, const xml_element *root);         /* after the network */
void read_commodities(reader *r, const xml_element *root);

#endif
