/* The arrival times of the envelope's fronts, and the validity of the working front's. */
#ifndef NODES_RECORDER_ENVELOPE_H
#define NODES_RECORDER_ENVELOPE_H

#include "emberfed/memory.h"
#include "fire.pb-c.h"
#include "nodes/recorder/layer.h"

/* The first four are the values of Front in fire.proto. */
enum {
    ENVELOPE_EARLIEST,
    ENVELOPE_CORE_START,
    ENVELOPE_CORE_END,
    ENVELOPE_LATEST,
    ENVELOPE_FRONTS,
    ENVELOPE_VALIDITY = ENVELOPE_FRONTS,
    ENVELOPE_LAYERS,
};

typedef struct {
    uint32_t layer;
    uint32_t cell;
    float value;
} envelope_change;

/* Zeroed, it is that of a crisp run, and has no layers. */
typedef struct {
    bool is_fuzzy;
    layer layers[ENVELOPE_LAYERS];
    bool died_out[ENVELOPE_FRONTS];

    /* Of a batch that has not closed. */
    EF_LIST(envelope_change) held;
    bool held_died_out[ENVELOPE_FRONTS];
} envelope;

void envelope_free(envelope *self);

/* Takes a batch's fronts and validities, which show once it closes. The caller has checked the
 * batch's own cells. Fails on a front that is malformed or does not fit the grid. */
bool envelope_add_batch(envelope *self, const ef_grid *grid, const Emberfed__CellBatch *batch,
                        ef_error *error);

#endif
