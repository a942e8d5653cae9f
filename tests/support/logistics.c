#include "support/logistics.h"

#include <stdlib.h>
#include <string.h>

#include "logistics/input/source.h"
#include "logistics/judge/score.h"

static void insist(faults *log)
{
    if (log->errors > 0) {
        faults_print(log, stderr);
        abort();
    }
    faults_free(log);
}

dataset *dataset_from_text(const char *network, const char *commodities)
{
    faults log = {0};
    dataset_source source = {.network = xml_parse(network, strlen(network), "network.xml", &log),
                             .goods = xml_parse(commodities, strlen(commodities), "commodities.xml", &log)};
    dataset *data = dataset_build(&source, &log);
    source_free(&source);
    insist(&log);
    return data;
}

plan plan_from_text(const dataset *data, const char *trips, const char *loads, const char *deliveries)
{
    text_buffer files[PLAN_FILES] = {0};
    text_add(&files[0], "period,link,from,to,vehicle,count\n%s", trips);
    text_add(&files[1], "period,link,from,to,vehicle,commodity,weight\n%s", loads);
    text_add(&files[2], "period,commodity,demand,weight\n%s", deliveries);
    faults log = {0};
    plan p;
    plan_parse(data, "plan", files, &p, &log);
    for (int i = 0; i < PLAN_FILES; i++)
        free(files[i].bytes);
    insist(&log);
    return p;
}

char *faults_take_text(faults *log)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    faults_print(log, out);
    fclose(out);
    faults_free(log);
    return text;
}

double replayed_cost(const problem *p, const routing *r)
{
    plan rows = {0};
    faults why = {0};
    routing_to_plan(p, p->data, r, &rows);
    replay *played = judge_replay(p->data, &rows, &why);
    insist(&why);
    double cost = played->cost;
    replay_free(played);
    plan_free(&rows);
    return cost;
}
