#include "nodes/recorder/envelope.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void envelope_free(envelope *self) {
    for (size_t i = 0; i < ENVELOPE_LAYERS; i++) {
        layer_free(&self->layers[i]);
    }
    free(self->held.items);
}

static bool make_layers(envelope *self, const ef_grid *grid, ef_error *error) {
    for (size_t i = 0; i < ENVELOPE_LAYERS; i++) {
        if (!layer_init(&self->layers[i], grid, error)) {
            return false;
        }
    }
    self->is_fuzzy = true;
    return true;
}

static bool hold_front(envelope *self, const ef_grid *grid, const Emberfed__FrontBatch *front,
                       ef_error *error) {
    uint32_t index = (uint32_t)front->front;
    if (index >= ENVELOPE_FRONTS || front->n_arrival_s != front->n_cells) {
        return ef_fail(error, "a front is unknown, or its lists differ in length");
    }
    for (size_t i = 0; i < front->n_cells; i++) {
        envelope_change change = {index, front->cells[i], front->arrival_s[i]};
        if (change.cell >= (uint64_t)grid->columns * (uint64_t)grid->rows ||
            !(change.value >= 0.0F && isfinite(change.value))) {
            return ef_fail(error, "a front's cell %u is not in the grid, or has no time",
                           change.cell);
        }
        if (!EF_PUSH(self->held, change)) {
            return ef_out_of_memory(error);
        }
    }
    self->held_died_out[index] = front->died_out;
    return true;
}

static bool hold_validity(envelope *self, const Emberfed__CellBatch *batch, ef_error *error) {
    if (batch->n_validity != 0 && batch->n_validity != batch->n_cells) {
        return ef_fail(error, "a batch's lists differ in length");
    }
    for (size_t i = 0; i < batch->n_validity; i++) {
        envelope_change change = {ENVELOPE_VALIDITY, batch->cells[i], batch->validity[i]};
        if (batch->arrival_s[i] < 0.0F) {
            continue;
        }
        if (!(change.value >= 0.0F && change.value <= 1.0F)) {
            return ef_fail(error, "cell %u has a validity that is not from 0 to 1", change.cell);
        }
        if (!EF_PUSH(self->held, change)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static bool close_batch(envelope *self, ef_error *error) {
    for (size_t i = 0; i < self->held.count; i++) {
        envelope_change change = self->held.items[i];
        if (!layer_set(&self->layers[change.layer], change.cell, change.value)) {
            return ef_out_of_memory(error);
        }
    }
    self->held.count = 0;
    memcpy(self->died_out, self->held_died_out, sizeof self->died_out);
    return true;
}

bool envelope_add_batch(envelope *self, const ef_grid *grid, const Emberfed__CellBatch *batch,
                        ef_error *error) {
    if (!self->is_fuzzy && batch->n_fronts + batch->n_validity == 0) {
        return true;
    }
    bool ok =
        (self->is_fuzzy || make_layers(self, grid, error)) && hold_validity(self, batch, error);
    for (size_t i = 0; ok && i < batch->n_fronts; i++) {
        ok = hold_front(self, grid, batch->fronts[i], error);
    }
    return ok && (!batch->closes || close_batch(self, error));
}
