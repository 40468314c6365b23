#include "nodes/recorder/record.h"

#include <math.h>
#include <stdlib.h>

void record_free(record *self) {
    order_log_free(&self->orders);
    cell_map_free(&self->cells);
    envelope_free(&self->envelope);
    agent_log_free(&self->agents);
    free(self->winds.items);
    free(self->held.items);
}

static cell_change change_at(const Emberfed__CellBatch *batch, size_t i) {
    return (cell_change){batch->cells[i], batch->arrival_s[i], batch->flame_m[i],
                         batch->intensity_kw_m[i], batch->phases.data[i]};
}

static bool is_contained(const Emberfed__CellBatch *batch) {
    return batch->containment_case == EMBERFED__CELL_BATCH__CONTAINMENT_CONTAINED_S;
}

static bool check_batch(const record *self, const Emberfed__CellBatch *batch, ef_error *error) {
    size_t count = batch->n_cells;
    if (batch->phases.len != count || batch->n_arrival_s != count || batch->n_flame_m != count ||
        batch->n_intensity_kw_m != count) {
        return ef_fail(error, "a batch's lists differ in length");
    }
    if (!isfinite(batch->time_s) || batch->time_s < self->time_s) {
        return ef_fail(error, "a batch of %g s follows one of %g s", batch->time_s, self->time_s);
    }
    if (is_contained(batch) && !isfinite(batch->contained_s)) {
        return ef_fail(error, "a batch's time of containment is not a number");
    }
    return true;
}

/* Checks the batch's cells, and copies them to just beyond those that are held. */
static bool stage_cells(record *self, const Emberfed__CellBatch *batch, ef_error *error) {
    if (!EF_RESERVE(self->held, self->held.count + batch->n_cells + 1)) {
        return ef_out_of_memory(error);
    }
    uint64_t cell_count = (uint64_t)self->cells.grid.columns * (uint64_t)self->cells.grid.rows;
    cell_change *restrict staged = self->held.items + self->held.count;
    for (size_t i = 0; i < batch->n_cells; i++) {
        cell_change change = change_at(batch, i);
        if (change.cell >= cell_count) {
            return ef_fail(error, "cell %u is not in the grid", change.cell);
        }
        if (change.phase > EMBERFED__PHASE__PHASE_LINE ||
            !isfinite(change.arrival_s + change.flame_m + change.intensity_kw_m)) {
            return ef_fail(error, "cell %u has an unknown phase, or a value that is not a number",
                           change.cell);
        }
        staged[i] = change;
    }
    return true;
}

static bool close_batch(record *self, const Emberfed__CellBatch *last) {
    bool ok = cell_map_set_all(&self->cells, self->held.items, self->held.count);
    self->held.count = 0;
    self->closed_line_count = self->agents.lines.count;
    self->time_s = last->time_s;
    if (is_contained(last)) {
        self->contained = true;
        self->contained_s = last->contained_s;
    } else if (self->cells.last_arrival_s > (float)self->contained_s) {
        self->contained = false;
    }
    return ok;
}

bool record_add_batch(record *self, const Emberfed__CellBatch *batch, ef_error *error) {
    bool ok = check_batch(self, batch, error) && stage_cells(self, batch, error) &&
              envelope_add_batch(&self->envelope, &self->cells.grid, batch, error);
    for (size_t i = 0; ok && i < batch->n_lines; i++) {
        ok = agent_log_add_line(&self->agents, &self->cells.grid, batch->lines[i], error);
    }
    self->held.count += ok ? batch->n_cells : 0;
    return ok && (!batch->closes || close_batch(self, batch) || ef_out_of_memory(error));
}

void record_end(record *self, double time_s) {
    self->time_s = time_s;
    free(self->held.items);
    self->held.items = NULL;
    self->held.count = self->held.capacity = 0;
    agent_log_cut(&self->agents, time_s, self->closed_line_count);
}

const record_wind *record_wind_at(const record *self, double time_s) {
    size_t low = 0;
    size_t high = self->winds.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (self->winds.items[middle].time_s <= time_s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 ? &self->winds.items[low - 1] : NULL;
}
