/* Escapes are searched for backwards from the refuges, for the latest time to set off. The whole
 * escape must end `margin` before the earliest front comes to any tall cell on its way, or at a
 * corner that it touches. A crew walks it from centre to centre, so it takes the time found here.
 */
#include <stdlib.h>

#include "nodes/manager/sheet.h"

/* Later than any run, so that of two escapes with no limit the shorter is still the better. */
static const double UNLIMITED_S = 1e10;

enum {
    MOST_LAST_RESORTS = 8
};

typedef struct {
    double leave_s;
    double walk_s;
} escape;

/* Line is too narrow to shelter in. */
static bool is_refuge(const sheet *self, uint32_t cell) {
    const sheet_cell *here = &self->cells[cell];
    bool calm = sheet_is_walkable(here) && here->kind != SHEET_LINE &&
                here->kind != SHEET_BURNING && !here->tall;
    for (int way = 0; calm && way < SHEET_WAYS; way++) {
        calm = !self->cells[sheet_beside(self, cell, way)].tall;
    }
    return calm;
}

static bool can_pass(const sheet *self, uint32_t cell) {
    const sheet_cell *here = &self->cells[cell];
    return sheet_is_walkable(here) && !(here->kind == SHEET_BURNING && here->tall);
}

static double danger_s(const sheet *self, uint32_t cell) {
    return self->cells[cell].tall ? self->cells[cell].arrival_s[EARLY] : INFINITY;
}

static void extend(sheet *self, escape *escapes, uint32_t cell, double speed_m_s) {
    for (int way = 0; way < SHEET_WAYS; way++) {
        uint32_t from = sheet_beside(self, cell, way);
        if (escapes[from].leave_s >= escapes[cell].leave_s || !can_pass(self, from) ||
            (way % 2 == 1 && !(can_pass(self, sheet_beside(self, cell, way - 1)) &&
                               can_pass(self, sheet_beside(self, cell, way + 1))))) {
            continue;
        }
        double step_s = sheet_walk_s(self, from, cell, sheet_run_m(self, way), speed_m_s);
        escape next = {escapes[cell].leave_s - step_s, escapes[cell].walk_s + step_s};
        double first_s = danger_s(self, from);
        if (way % 2 == 1) {
            first_s = fmin(first_s, fmin(danger_s(self, sheet_beside(self, cell, way - 1)),
                                         danger_s(self, sheet_beside(self, cell, way + 1))));
        }
        next.leave_s = fmin(next.leave_s, first_s - self->margin_s - next.walk_s);
        if (next.leave_s > escapes[from].leave_s) {
            escapes[from] = next;
            self->cells[from].onward = cell;
            sheet_offer(self, -next.leave_s, from);
        }
    }
}

static void search(sheet *self, escape *escapes, double speed_m_s) {
    while (self->frontier.count > 0) {
        frontier_entry next = frontier_take(&self->frontier);
        if (-next.key == escapes[next.cell].leave_s) {
            extend(self, escapes, next.cell, speed_m_s);
        }
    }
}

/* Ground that is cut off from every refuge leads to the part of it that the fire comes to last. */
static void find_last_resorts(sheet *self, escape *escapes, double speed_m_s) {
    for (int tries = 0; tries < MOST_LAST_RESORTS; tries++) {
        uint32_t best = SHEET_NOWHERE;
        double latest_s = self->now_s;
        for (uint32_t cell = 0; cell < self->count; cell++) {
            if (self->cells[cell].onward == SHEET_NOWHERE && danger_s(self, cell) > latest_s &&
                can_pass(self, cell)) {
                best = cell;
                latest_s = danger_s(self, cell);
            }
        }
        if (best == SHEET_NOWHERE) {
            return;
        }
        self->cells[best].onward = best;
        escapes[best].leave_s = UNLIMITED_S;
        sheet_offer(self, -UNLIMITED_S, best);
        search(self, escapes, speed_m_s);
    }
}

void sheet_find_escapes(sheet *self, double speed_m_s) {
    escape *escapes = sheet_layer(self, sizeof *escapes);
    if (escapes == NULL) {
        return;
    }
    for (uint32_t cell = 0; cell < self->count; cell++) {
        bool safe = is_refuge(self, cell);
        escapes[cell].leave_s = safe ? UNLIMITED_S : -INFINITY;
        self->cells[cell].onward = safe ? cell : SHEET_NOWHERE;
    }
    self->frontier.count = 0;
    for (uint32_t cell = 0; cell < self->count; cell++) {
        if (self->cells[cell].onward == cell) {
            extend(self, escapes, cell, speed_m_s);
        }
    }
    search(self, escapes, speed_m_s);
    for (uint32_t cell = 0; cell < self->count; cell++) {
        sheet_cell *here = &self->cells[cell];
        here->way_out_s = escapes[cell].leave_s - sheet_centring_s(self, speed_m_s);
        here->leave_s = here->tall ? here->way_out_s : INFINITY;
    }
    find_last_resorts(self, escapes, speed_m_s);
    free(escapes);
}
