#include "nodes/manager/board.h"

#include <stdio.h>
#include <stdlib.h>

#include "nodes/manager/ways.h"

/* A walk between two stretches of a job, over the straight one on the flat. */
static const double DETOUR = 1.6;

static const double MOST_LOADS = 6.0;

static const unit *unit_of(const board *self, size_t index) {
    return &self->roster->units.items[index];
}

static void find_routes(board *self, size_t index) {
    const unit *crew = unit_of(self, index);
    posting *own = &self->postings[index];
    for (size_t i = 0; i < index; i++) {
        const unit *other = unit_of(self, i);
        if (self->postings[i].routes != NULL && other->speed_m_s == crew->speed_m_s &&
            sheet_at(self->sheet, other->at) == sheet_at(self->sheet, crew->at)) {
            own->routes = self->postings[i].routes;
            return;
        }
    }
    own->routes = ways_from(self->sheet, crew, self->sheet->now_s, EF_NO_GOAL);
    own->owns_routes = true;
}

void board_open(board *self) {
    for (uint32_t cell = 0; cell < self->sheet->count; cell++) {
        self->sheet->cells[cell].claimed = false;
    }
    self->postings = calloc(self->roster->units.count + 1, sizeof *self->postings);
    self->sheet->failed |= self->postings == NULL;
    for (size_t i = 0; self->postings != NULL && i < self->roster->units.count; i++) {
        const unit *each = unit_of(self, i);
        if (self->reviews && each->job.count > 0) {
            board_post(self, i, &(task){.line = each->job}, true, "");
        } else if (each->entered && !each->flies) {
            find_routes(self, i);
        }
        if (self->context != NULL) {
            ef_keep_alive(self->context);
        }
    }
}

void board_close(board *self) {
    for (size_t i = 0; self->postings != NULL && i < self->roster->units.count; i++) {
        if (self->postings[i].owns_routes) {
            ef_routes_free(self->postings[i].routes);
        }
        free(self->postings[i].task.line.items);
    }
    free(self->postings);
}

bool board_is_free(const board *self, size_t index, bool flies) {
    const unit *each = unit_of(self, index);
    const posting *own = &self->postings[index];
    return each->flies == flies && !own->taken && (flies ? each->ready : own->routes != NULL);
}

void board_drop_cells(const board *self, const task *drop, ef_cells *cells) {
    self->sheet->failed |= !ef_drop_cells(&self->sheet->grid, drop->ends[0], drop->ends[1],
                                          unit_of(self, drop->unit)->drop.width_m, cells);
}

void board_post(board *self, size_t index, const task *work, bool in_hand, const char *purpose) {
    sheet *map = self->sheet;
    posting *own = &self->postings[index];
    own->taken = true;
    own->in_hand = in_hand;
    own->task = *work;
    own->task.unit = index;
    own->task.line = (piece_list){0};
    snprintf(own->purpose, sizeof own->purpose, "%s", purpose);
    for (size_t i = 0; i < work->line.count; i++) {
        map->failed |= !EF_PUSH(own->task.line, work->line.items[i]);
        map->cells[sheet_at(map, work->line.items[i].centre)].claimed = true;
    }
    ef_cells wet = {0};
    if (unit_of(self, index)->flies) {
        board_drop_cells(self, &own->task, &wet);
    }
    for (size_t i = 0; i < wet.count; i++) {
        map->cells[wet.items[i]].wet = true;
    }
    free(wet.items);
}

/* ---- Crews ---- */

double piece_work_s(const piece *self, const sheet *map, const unit *crew) {
    double length_m =
        ef_distance_m(self->entry, self->centre) + ef_distance_m(self->centre, self->exit);
    return unit_line_s(crew, map->cells[sheet_at(map, self->centre)].fuel, length_m);
}

bool piece_joins(const piece *self, const piece *next, const sheet *map) {
    return ef_distance_m(self->exit, next->entry) < map->grid.cell_m / 10.0;
}

double board_piece_s(const board *self, size_t crew, const piece *last, const piece *next) {
    const sheet *map = self->sheet;
    const unit *worker = unit_of(self, crew);
    double work_s = piece_work_s(next, map, worker);
    if (last != NULL && piece_joins(last, next, map)) {
        return last->done_s + work_s;
    }
    double there_s =
        map->now_s + ef_routes_time_s(self->postings[crew].routes, sheet_at(map, next->centre));
    if (last != NULL) {
        double walk_s = DETOUR * ef_distance_m(last->exit, next->entry) / worker->speed_m_s;
        there_s = fmax(there_s, last->done_s + walk_s);
    }
    return there_s + work_s;
}

double board_due_s(const sheet *map, uint32_t cell, scenario front) {
    const sheet_cell *here = &map->cells[cell];
    double due_s = here->leave_s < here->arrival_s[front] ? here->leave_s : here->arrival_s[front];
    double last_s = map->horizon_s - map->margin_s;
    return here->shunned ? -INFINITY : (due_s < last_s ? due_s : last_s) - BOARD_SLACK_S;
}

/* Work that is under way may use up the slack that it was planned with. */
task board_job_in_hand(board *self, size_t crew) {
    sheet *map = self->sheet;
    const unit *worker = unit_of(self, crew);
    task rest = {.unit = crew};
    for (size_t i = 0; i < worker->job.count; i++) {
        piece next = worker->job.items[i];
        uint32_t cell = sheet_at(map, next.centre);
        if (cell == SHEET_NOWHERE || map->cells[cell].kind != SHEET_FUEL) {
            continue;
        }
        const piece *last = rest.line.count > 0 ? &rest.line.items[rest.line.count - 1] : NULL;
        next.done_s = board_piece_s(self, crew, last, &next);
        if (i == 0 && worker->ordered > 0 && !isnan(worker->working_since_s)) {
            next.done_s =
                fmax(worker->working_since_s + piece_work_s(&next, map, worker), map->now_s);
        }
        if (next.done_s <= board_due_s(map, cell, EXPECTED) + BOARD_SLACK_S) {
            map->failed |= !EF_PUSH(rest.line, next);
        }
    }
    return rest;
}

/* ---- Aircraft ---- */

double board_flight_s(const board *self, size_t aircraft, uint32_t cell) {
    const unit *flier = unit_of(self, aircraft);
    double way_m = ef_distance_m(flier->at, sheet_centre(self->sheet, cell));
    return self->sheet->now_s + (way_m + flier->drop.length_m) / flier->speed_m_s;
}

/* Towards the neighbours that the fire comes to later, and away from those that it comes from. */
static double heading_rad(const sheet *map, uint32_t cell) {
    double east = 0.0;
    double north = 0.0;
    for (int way = 0; way < SHEET_WAYS; way++) {
        const sheet_cell *there = &map->cells[sheet_beside(map, cell, way)];
        if (there->kind >= SHEET_FUEL) {
            double later =
                there->arrival_s[EXPECTED] > map->cells[cell].arrival_s[EXPECTED] ? 1 : -1;
            east += later * sin(way * EF_PI / 4.0);
            north += later * cos(way * EF_PI / 4.0);
        }
    }
    return atan2(east, north);
}

bool board_drop_at(const board *self, size_t aircraft, uint32_t cell, task *drop) {
    const sheet *map = self->sheet;
    const unit *flier = unit_of(self, aircraft);
    double drop_s = board_flight_s(self, aircraft, cell);
    double round_s = flier->reload_s + 2.0 * (drop_s - map->now_s);
    double loads = fmin(1.0 + floor(self->replan_s / round_s), MOST_LOADS);
    double across_rad = heading_rad(map, cell) + EF_PI / 2.0;
    ef_point middle = sheet_centre(map, cell);
    *drop = (task){.unit = aircraft, .drop_s = drop_s};
    for (size_t end = 0; end < 2; end++) {
        double half_m = loads * flier->drop.length_m * (end == 0 ? -0.5 : 0.5);
        ef_point tip = {middle.x_m + half_m * sin(across_rad),
                        middle.y_m + half_m * cos(across_rad)};
        while (sheet_at(map, tip) == SHEET_NOWHERE) {
            tip = ef_between(middle, tip, 0.9);
        }
        drop->ends[end] = tip;
    }
    return ef_distance_m(drop->ends[0], drop->ends[1]) > 0.0;
}

void tactic_free(tactic *self) {
    for (size_t i = 0; i < self->tasks.count; i++) {
        free(self->tasks.items[i].line.items);
    }
    free(self->tasks.items);
    *self = (tactic){0};
}
