#include "nodes/manager/trial.h"

#include <stdlib.h>

static const trial_work NO_WORK = {INFINITY, INFINITY, 0.0, 0.0};

static bool carries_fire(const sheet_cell *cell) {
    return cell->kind >= SHEET_FUEL;
}

static double pace_s_m(const sheet_spread *spread, int way, scenario front) {
    static const double EAST[] = {0, M_SQRT1_2, 1, M_SQRT1_2, 0, -M_SQRT1_2, -1, -M_SQRT1_2};
    const ef_ellipse *shape = &spread->ellipse;
    double pace = shape->pace_s_m - shape->lean_east_s_m * EAST[way] -
                  shape->lean_north_s_m * EAST[(way + 2) % SHEET_WAYS];
    return front == EXPECTED ? pace : pace * (front == LATE ? spread->haste : 1.0 / spread->haste);
}

static void link_into(trial *self, uint32_t cell, scenario front) {
    const sheet *map = self->plan->sheet;
    const sheet_cell *here = &map->cells[cell];
    float *from_parent = NULL;
    double parent_s = 0.0;
    double soonest_s = INFINITY;
    for (int back = 0; back < SHEET_WAYS; back++) {
        uint32_t from = sheet_beside(map, cell, back);
        const sheet_cell *there = &map->cells[from];
        if (there->arrival_s[front] == INFINITY || there->kind == SHEET_BURNED ||
            (back % 2 == 1 && !carries_fire(&map->cells[sheet_beside(map, cell, back - 1)]) &&
             !carries_fire(&map->cells[sheet_beside(map, cell, back + 1)]))) {
            continue;
        }
        int way = (back + SHEET_WAYS / 2) % SHEET_WAYS;
        double step_s =
            sheet_run_m(map, way) / 2.0 *
            (pace_s_m(&here->spread, way, front) + pace_s_m(&there->spread, way, front));
        double lag_s = here->arrival_s[front] - there->arrival_s[front];
        float *step = &self->steps_s[front][from][way];
        *step = (float)(step_s > lag_s ? step_s : lag_s);
        if (lag_s > 0.0 && step_s - lag_s < soonest_s) {
            soonest_s = step_s - lag_s;
            from_parent = step;
            parent_s = lag_s;
        }
    }
    if (from_parent != NULL) {
        *from_parent = (float)parent_s;
    }
}

void trial_open(trial *self, board *plan) {
    sheet *map = plan->sheet;
    *self = (trial){.plan = plan,
                    .work = sheet_layer(map, sizeof *self->work),
                    .arrival_s = sheet_layer(map, sizeof *self->arrival_s),
                    .source = sheet_layer(map, sizeof *self->source)};
    for (scenario front = 0; front < SCENARIO_COUNT; front++) {
        self->steps_s[front] = sheet_layer(map, sizeof *self->steps_s[front]);
    }
    for (uint32_t cell = 0; !map->failed && cell < map->count; cell++) {
        self->work[cell] = NO_WORK;
        map->failed |= map->cells[cell].kind == SHEET_BURNING && !EF_PUSH(self->burning, cell);
        for (int i = 0;
             map->cells[cell].arrival_s[EARLY] < INFINITY && i < SCENARIO_COUNT * SHEET_WAYS; i++) {
            self->steps_s[i / SHEET_WAYS][cell][i % SHEET_WAYS] = INFINITY;
        }
    }
    for (uint32_t cell = 0; !map->failed && cell < map->count; cell++) {
        for (scenario front = 0; front < SCENARIO_COUNT; front++) {
            if (map->cells[cell].kind == SHEET_FUEL &&
                map->cells[cell].arrival_s[front] < INFINITY) {
                link_into(self, cell, front);
            }
        }
    }
}

void trial_close(trial *self) {
    for (scenario front = 0; front < SCENARIO_COUNT; front++) {
        free(self->steps_s[front]);
    }
    free(self->work);
    free(self->worked.items);
    free(self->burning.items);
    free(self->arrival_s);
    free(self->source);
    free(self->burned.items);
}

static void add_task(trial *self, const task *added) {
    sheet *map = self->plan->sheet;
    const unit *agent = &self->plan->roster->units.items[added->unit];
    for (size_t i = 0; i < added->line.count; i++) {
        uint32_t cell = sheet_at(map, added->line.items[i].centre);
        self->work[cell].cleared_s = fmin(self->work[cell].cleared_s, added->line.items[i].done_s);
        map->failed |= !EF_PUSH(self->worked, cell);
    }
    size_t first = self->worked.count;
    if (agent->flies) {
        board_drop_cells(self->plan, added, &self->worked);
    }
    for (size_t i = first; i < self->worked.count; i++) {
        trial_work *work = &self->work[self->worked.items[i]];
        double along_m = ef_distance_m(added->ends[0], sheet_centre(map, self->worked.items[i]));
        along_m = fmin(along_m, ef_distance_m(added->ends[0], added->ends[1]) - 1.0);
        work->wet_from_s =
            added->drop_s + fmax(floor(along_m / agent->drop.length_m), 0.0) *
                                (agent->reload_s + 2.0 * (added->drop_s - map->now_s));
        work->wet_until_s = work->wet_from_s + agent->drop.dries_s;
        work->holds_kw_m = ef_drop_holds_kw_m(&agent->drop);
    }
}

void trial_set(trial *self, const tactic *tried) {
    for (size_t i = 0; i < self->worked.count; i++) {
        self->work[self->worked.items[i]] = NO_WORK;
    }
    self->worked.count = 0;
    for (size_t i = 0; i < self->plan->roster->units.count; i++) {
        if (self->plan->postings[i].taken) {
            add_task(self, &self->plan->postings[i].task);
        }
    }
    for (size_t i = 0; tried != NULL && i < tried->tasks.count; i++) {
        add_task(self, &tried->tasks.items[i]);
    }
}

/* When fire that would have come to a cell's centre at `time_s` does, after the work there. */
static double delayed_s(const trial *self, uint32_t cell, double time_s, double step_s, int way) {
    const sheet *map = self->plan->sheet;
    const trial_work *work = &self->work[cell];
    if (time_s >= work->wet_from_s && time_s < work->wet_until_s) {
        double kw_m = map->cells[cell].spread.heat_kj_m2 * sheet_run_m(map, way) / step_s;
        double lost_s = kw_m > work->holds_kw_m
                            ? step_s * work->holds_kw_m / (kw_m - work->holds_kw_m)
                            : INFINITY;
        time_s = fmin(time_s + lost_s, work->wet_until_s + step_s / 2.0);
    }
    return time_s < work->cleared_s ? time_s : INFINITY;
}

static double past_side_s(const trial *self, uint32_t side, double time_s, double step_s, int way) {
    return carries_fire(&self->plan->sheet->cells[side])
               ? delayed_s(self, side, time_s, step_s, way)
               : INFINITY;
}

static void spread_from(trial *self, uint32_t cell, scenario front) {
    sheet *map = self->plan->sheet;
    for (int way = 0; way < SHEET_WAYS; way++) {
        double step_s = self->steps_s[front][cell][way];
        double time_s = self->arrival_s[cell] + step_s;
        uint32_t next = sheet_beside(map, cell, way);
        if (time_s >= self->arrival_s[next]) {
            continue;
        }
        if (way % 2 == 1) {
            double left_s =
                past_side_s(self, sheet_beside(map, cell, way - 1), time_s, step_s, way);
            if (left_s > time_s) {
                time_s = fmin(left_s, past_side_s(self, sheet_beside(map, cell, way + 1), time_s,
                                                  step_s, way));
            }
        }
        time_s = delayed_s(self, next, time_s, step_s, way);
        if (time_s < self->arrival_s[next] && time_s <= map->horizon_s) {
            self->arrival_s[next] = time_s;
            self->source[next] = cell;
            sheet_offer(map, time_s, next);
        }
    }
}

double trial_run(trial *self, scenario front) {
    sheet *map = self->plan->sheet;
    for (uint32_t cell = 0; cell < map->count; cell++) {
        self->arrival_s[cell] = INFINITY;
    }
    map->frontier.count = self->burned.count = 0;
    for (size_t i = 0; i < self->burning.count; i++) {
        uint32_t cell = self->burning.items[i];
        self->arrival_s[cell] = map->cells[cell].arrival_s[front];
        spread_from(self, cell, front);
    }
    double lost = 0.0;
    while (map->frontier.count > 0) {
        frontier_entry next = frontier_take(&map->frontier);
        if (next.key == self->arrival_s[next.cell]) {
            lost += map->cells[next.cell].value;
            map->failed |= !EF_PUSH(self->burned, next.cell);
            spread_from(self, next.cell, front);
        }
    }
    return lost;
}
