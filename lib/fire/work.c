/* What each kind of work does to the terrain. */
#include <stdlib.h>
#include <string.h>

#include "lib/fire/fire.h"

typedef EF_LIST(uint32_t) cell_list;

/* A straight way across the grid, in moves of one row or one column and a part of the other. */
typedef struct {
    double column;
    double row;
    double column_move;
    double row_move;
} way;

static way way_from(const ef_grid *grid, uint32_t cell, double heading_deg) {
    double east = sin(heading_deg * EF_RAD_PER_DEG);
    double north = cos(heading_deg * EF_RAD_PER_DEG);
    double longer = fmax(fabs(east), fabs(north));
    uint32_t row = cell / (uint32_t)grid->columns;
    return (way){cell % (uint32_t)grid->columns, row, east / longer, -north / longer};
}

/* False if that many moves lead off the map. */
static bool way_cell(const way *self, const ef_grid *grid, int64_t moves, uint32_t *cell) {
    double column = self->column + round((double)moves * self->column_move);
    double row = self->row + round((double)moves * self->row_move);
    if (column < 0.0 || row < 0.0 || column >= grid->columns || row >= grid->rows) {
        return false;
    }
    *cell = (uint32_t)row * (uint32_t)grid->columns + (uint32_t)column;
    return true;
}

static void note_work(ef_fire *self, uint32_t place) {
    for (size_t i = 0; i < self->front_count; i++) {
        ef_front_note_work(&self->fronts[i], place);
    }
}

static bool any_front_has(const ef_fire *self, uint32_t place, unsigned flags) {
    bool has = false;
    for (size_t i = 0; i < self->front_count; i++) {
        has = has || ef_front_has(&self->fronts[i], place, flags);
    }
    return has;
}

/* It is line for each front that has not reached it. Only the working front's is listed. */
static bool clear_place(ef_fire *self, uint32_t place, cell_list *cleared, ef_error *error) {
    if (!any_front_has(self, place, EF_CELL_TARGET)) {
        return true;
    }
    if (!ef_terrain_clear(&self->terrain, place, self->fronts->now_s) ||
        (ef_front_has(self->fronts, place, EF_CELL_TARGET) &&
         !EF_PUSH(*cleared, ef_terrain_cell(&self->terrain, place)))) {
        return ef_out_of_memory(error);
    }
    note_work(self, place);
    return true;
}

static bool clear_unburned(ef_fire *self, uint32_t cell, cell_list *cleared, ef_error *error) {
    uint32_t place = 0;
    return ef_fire_find(self, cell, &place, error) &&
           (!ef_front_has(self->fronts, place, EF_CELL_TARGET) ||
            clear_place(self, place, cleared, error));
}

/* The first cell that the fire has not reached, going its way from a cell that it has. */
static bool find_ahead(const ef_fire *self, uint32_t from, double heading_deg, uint32_t *ahead) {
    const ef_grid *grid = &self->terrain.grid;
    way onward = way_from(grid, from, heading_deg);
    for (int64_t moves = 1; moves <= EF_REACH && way_cell(&onward, grid, moves, ahead); moves++) {
        if (!ef_front_has(self->fronts, ef_terrain_place(&self->terrain, *ahead),
                          EF_CELL_REACHED)) {
            return true;
        }
    }
    return false;
}

static bool clear_ahead(ef_fire *self, const ef_work *work, uint32_t place, cell_list *cleared,
                        ef_error *error) {
    if (!ef_front_has(self->fronts, place, EF_CELL_REACHED) || work->line_m <= 0.0) {
        return true;
    }
    const ef_grid *grid = &self->terrain.grid;
    double heading_deg = ef_front_heading_deg(self->fronts, place);
    uint32_t middle = 0;
    if (!find_ahead(self, work->cell, heading_deg, &middle)) {
        return true;
    }
    way across = way_from(grid, middle, heading_deg + 90.0);
    double move_m = grid->cell_m * hypot(across.column_move, across.row_move);
    double most = 2.0 * fmax(grid->columns, grid->rows);
    int64_t count = llround(fmax(1.0, fmin(work->line_m / move_m, most)));
    for (int64_t moves = -((count - 1) / 2); moves <= count / 2; moves++) {
        uint32_t cell = 0;
        if (way_cell(&across, grid, moves, &cell) && !clear_unburned(self, cell, cleared, error)) {
            return false;
        }
    }
    return true;
}

static bool build_line(ef_fire *self, const ef_task *task, uint32_t place, ef_error *error) {
    cell_list cleared = {0};
    bool ok = task->work.action == EF_CLEAR
                  ? clear_place(self, place, &cleared, error)
                  : clear_ahead(self, &task->work, place, &cleared, error);
    if (!ok || cleared.count == 0 || !ef_front_owns(self->fronts, place)) {
        free(cleared.items);
        return ok;
    }
    ef_line line = {strdup(task->agent), task->work.time_s, cleared.items, cleared.count};
    if (line.agent == NULL || !EF_PUSH(self->lines, line)) {
        free(line.agent);
        free(line.cells);
        return ef_out_of_memory(error);
    }
    return true;
}

/* An attack works only on a fire that burns in the cell just then. So it stops an early front only
 * if the late one has come too, and it stops a late front as soon as the early one has come. */
static bool is_put_out(const ef_fire *self, size_t role, uint32_t place) {
    const ef_front *front = self->roles[role];
    bool burns = front->cells[place].pending != 0;
    if (role == EF_WORKING) {
        return burns;
    }
    const ef_front *opposite = self->roles[EF_LATEST - role];
    bool opposite_came = ef_front_has(opposite, place, EF_CELL_REACHED);
    return role < EF_CORE_END
               ? burns && opposite_came
               : burns || (opposite_came && ef_front_has(front, place, EF_CELL_TARGET));
}

static bool put_out(ef_fire *self, uint32_t place, ef_error *error) {
    double outcomes[EF_ROLE_COUNT];
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        outcomes[role] = is_put_out(self, role, place);
    }
    if (!ef_fire_split(self, outcomes, error)) {
        return false;
    }
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        ef_front *front = self->roles[role];
        if (outcomes[role] == 0.0) {
            continue;
        }
        if (!ef_terrain_put_out(&self->terrain, place, front->number, front->now_s)) {
            return ef_out_of_memory(error);
        }
        ef_front_note_work(front, place);
    }
    return true;
}

static bool wet(ef_fire *self, const ef_work *work, uint32_t place, ef_error *error) {
    ef_front *front = self->fronts;
    ef_wetting wetting = {work->time_s, work->time_s + work->dries_s, work->holds_kw_m, 0};
    if (!any_front_has(self, place, EF_CELL_TARGET | EF_CELL_REACHED) ||
        wetting.until_s <= wetting.from_s) {
        return true;
    }
    ef_phase before = ef_front_phase(front, place, work->time_s);
    ef_task drying = {.kind = EF_TASK_DRYING,
                      .work = {.cell = work->cell, .time_s = wetting.until_s}};
    if (!ef_terrain_wet(&self->terrain, place, wetting) ||
        (isfinite(wetting.until_s) && !ef_agenda_add(&self->agenda, drying))) {
        return ef_out_of_memory(error);
    }
    note_work(self, place);
    if (ef_front_phase(front, place, work->time_s) != before) {
        ef_front_note_change(front, place);
    }
    return true;
}

/* Crossings have known of it since the wetting, so only the phase changes. */
static void dry(ef_fire *self, uint32_t place) {
    if (ef_front_has(self->fronts, place, EF_CELL_TARGET | EF_CELL_REACHED) &&
        !ef_terrain_wetness(&self->terrain, place, self->fronts->now_s).wet) {
        ef_front_note_change(self->fronts, place);
    }
}

bool ef_fire_do(ef_fire *self, const ef_task *task, ef_error *error) {
    uint32_t place = 0;
    if (!ef_fire_find(self, task->work.cell, &place, error)) {
        return false;
    }
    if (task->kind == EF_TASK_DRYING) {
        dry(self, place);
        return true;
    }
    switch (task->work.action) {
    case EF_ATTACK_DIRECTLY:
        return put_out(self, place, error);
    case EF_WET:
        return wet(self, &task->work, place, error);
    default:
        return build_line(self, task, place, error);
    }
}
