/* A record as a page: report.html and map.png at the end, and snapshots for the live page. */
#ifndef NODES_RECORDER_REPORT_H
#define NODES_RECORDER_REPORT_H

#include "emberfed/watch.h"
#include "nodes/recorder/results.h"

/* Takes over `summary`, which is NULL if memory ran out. The page has no ground yet. */
ef_page *report_page_new(const results *run, json_t *summary, size_t most_cells, ef_error *error);

/* The page's `agents`, thinned to a bounded size; NULL if memory ran out. */
json_t *report_agents(const record *run);

/* A list of numbers, rounded to tenths; NULL if memory ran out. */
json_t *report_row(const double *values, size_t count);

/* Zeroed, it serves nothing. Wall time decides only when a snapshot is taken. */
typedef struct {
    ef_watch *watch;
    double next_s;
} live_report;

/* Starts the server, if the run asks for one. The caller frees `watch`. */
bool live_report_start(live_report *self, const results *run, ef_error *error);

/* Takes a snapshot if one is due. One that fails is skipped, and the run goes on. */
void live_report_update(live_report *self, const results *run);

#endif
