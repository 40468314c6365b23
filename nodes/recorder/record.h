/* What happened in a run. It knows nothing of the files that are made from it. */
#ifndef NODES_RECORDER_RECORD_H
#define NODES_RECORDER_RECORD_H

#include "emberfed/interval.h"
#include "nodes/recorder/agent_log.h"
#include "nodes/recorder/cell_map.h"
#include "nodes/recorder/envelope.h"
#include "nodes/recorder/order_log.h"

typedef struct {
    double time_s;
    ef_interval speed_m_s;
    ef_interval from_deg;
    ef_interval dead_1h_percent;
    bool is_mean; /* of a wind that differs from cell to cell */
} record_wind;

/* Zeroed, with `cells` initialised, it is empty. */
typedef struct {
    double time_s; /* the cells are as they were then */
    cell_map cells;
    envelope envelope;
    agent_log agents;
    order_log orders;
    EF_LIST(record_wind) winds;
    bool contained;
    double contained_s;

    /* The parts of a batch are held back until it closes, so that no result shows half of one. */
    EF_LIST(cell_change) held;
    size_t closed_line_count;
} record;

void record_free(record *self);

/* Fails on a batch that is malformed or does not fit the grid. */
bool record_add_batch(record *self, const Emberfed__CellBatch *batch, ef_error *error);

/* Ends the record at a time, and forgets what came later or was never closed. */
void record_end(record *self, double time_s);

/* The wind at a time, or NULL if none was known yet. */
const record_wind *record_wind_at(const record *self, double time_s);

#endif
