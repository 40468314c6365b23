#include "nodes/manager/orders.h"

#include <stdio.h>
#include <stdlib.h>

#include "nodes/manager/ways.h"

/* An order is cut short unless the crew could be this much slower, and still meet its deadline. */
static const double SPARE_SHARE = 0.15;

static const double MINUTE_S = 60.0;

static void *take(orders *self, size_t size) {
    void *memory = ef_arena_take(&self->arena, size);
    self->failed |= memory == NULL;
    return memory;
}

static Emberfed__Point *new_point(orders *self, ef_point at) {
    Emberfed__Point *point = take(self, sizeof *point);
    if (point != NULL) {
        emberfed__point__init(point);
        point->x_m = at.x_m;
        point->y_m = at.y_m;
    }
    return point;
}

/* It has room for so many points in its path and in its `via`. NULL if memory ran out. */
static Emberfed__Order *new_order(orders *self, roster *units, size_t index, Emberfed__Task job,
                                  const char *reason, size_t points) {
    unit *agent = &units->units.items[index];
    Emberfed__Order *order = take(self, sizeof *order);
    Emberfed__Point **room = take(self, (2 * points + 1) * sizeof *room);
    char *text = ef_arena_text(&self->arena, reason);
    if (order == NULL || room == NULL || text == NULL ||
        !EF_PUSH(self->waiting, (outgoing){index, order})) {
        self->failed = true;
        return NULL;
    }
    emberfed__order__init(order);
    order->id = agent->order = ++self->last_id;
    order->agent = agent->name;
    order->task = job;
    order->reason = text;
    order->strict = !agent->flies;
    order->path = room;
    order->via = room + points;
    agent->ready = false;
    agent->withdraws = job == EMBERFED__TASK__TASK_WITHDRAW;
    agent->ordered = 0;
    agent->working_since_s = NAN;
    agent->deadline_s = agent->recall_s = INFINITY;
    return order;
}

/* ---- Ways out ---- */

/* A forecast vouches for no way beyond its horizon. */
static Emberfed__WayOut *new_way_out(orders *self, sheet *map, uint32_t cell) {
    ef_cells turns = {0};
    ways_out_of(map, cell, &turns);
    Emberfed__WayOut *way = take(self, sizeof *way);
    Emberfed__Point **path = take(self, (turns.count + 1) * sizeof *path);
    if (way != NULL && path != NULL) {
        emberfed__way_out__init(way);
        way->leave_s = fmin(map->cells[cell].way_out_s, map->horizon_s - map->margin_s);
        way->path = path;
        for (; way->n_path < turns.count; way->n_path++) {
            path[way->n_path] = new_point(self, sheet_centre(map, turns.items[way->n_path]));
        }
    }
    free(turns.items);
    return way;
}

/* Whether a crew in the cell has anywhere better to go, and time to get there. */
static bool has_way_out(const sheet *map, uint32_t cell, double now_s) {
    const sheet_cell *here = &map->cells[cell];
    return here->onward != cell && here->way_out_s >= now_s;
}

static void add_ways_out(orders *self, Emberfed__Order *order, sheet *map, const uint32_t *cells,
                         size_t count, double now_s) {
    order->ways_out = take(self, (count + 1) * sizeof *order->ways_out);
    for (size_t i = 0; order->ways_out != NULL && i < count; i++) {
        if (has_way_out(map, cells[i], now_s)) {
            order->ways_out[order->n_ways_out++] = new_way_out(self, map, cells[i]);
        }
    }
}

/* One for each cell that the crew may be in when the order ends. */
static void cover_route(orders *self, Emberfed__Order *order, sheet *map, const unit *crew,
                        double now_s) {
    ef_cells cells = {0};
    for (size_t i = 1; i < crew->way.count; i++) {
        ways_add_cells(map, crew->way.items[i - 1].at, crew->way.items[i].at, &cells);
    }
    for (size_t i = 1; !self->failed && i < order->n_path; i++) {
        const Emberfed__Point *from = order->path[i - 1];
        const Emberfed__Point *to = order->path[i];
        ways_add_cells(map, (ef_point){from->x_m, from->y_m}, (ef_point){to->x_m, to->y_m}, &cells);
    }
    add_ways_out(self, order, map, cells.items, cells.count, now_s);
    free(cells.items);
}

/* ---- Line ---- */

typedef struct {
    size_t count;
    uint32_t tightest; /* the cell that must be left first */
    double done_s;
} stretch;

static uint32_t tighter(const sheet *map, uint32_t a, uint32_t b) {
    return map->cells[b].leave_s < map->cells[a].leave_s ? b : a;
}

/* The job's first pieces that join, and that can all be done before any must be left. */
static stretch first_stretch(const sheet *map, const unit *crew, double now_s, double start_s) {
    stretch found = {0, sheet_at(map, crew->job.items[0].centre), start_s};
    for (const piece *next = crew->job.items; found.count < crew->job.count; next++) {
        const piece *last = found.count > 0 ? next - 1 : NULL;
        if (last != NULL && !piece_joins(last, next, map)) {
            break;
        }
        uint32_t tightest = last == NULL
                                ? found.tightest
                                : tighter(map, found.tightest,
                                          ways_first_to_leave(map, last->centre, next->centre));
        double done_s = found.done_s + piece_work_s(next, map, crew);
        double spare_s = last == NULL ? 0.0 : SPARE_SHARE * (done_s - now_s);
        if (done_s + spare_s > fmin(map->cells[tightest].leave_s, map->horizon_s - map->margin_s)) {
            break;
        }
        found = (stretch){found.count + 1, tightest, done_s};
    }
    return found;
}

static void add_path(orders *self, Emberfed__Order *order, const piece *pieces, size_t count) {
    ef_point last = pieces[0].entry;
    order->path[order->n_path++] = new_point(self, last);
    for (const piece *at = pieces; at < pieces + count; at++) {
        double round_m = ef_distance_m(last, at->centre) + ef_distance_m(at->centre, at->exit);
        if (round_m > ef_distance_m(last, at->exit) * (1.0 + 1e-9)) {
            last = at->centre;
            order->path[order->n_path++] = new_point(self, last);
        }
    }
    order->path[order->n_path++] = new_point(self, pieces[count - 1].exit);
}

static void explain(char *reason, size_t size, const sheet *map, const unit *crew, stretch part) {
    const sheet_cell *tightest = &map->cells[part.tightest];
    if (tightest->leave_s == INFINITY) {
        snprintf(reason, size, "%s; no flames of 2.4 m are forecast here", crew->purpose);
        return;
    }
    snprintf(reason, size,
             "%s; flames may pass 2.4 m here from minute %.0f, so the work, due to end at minute "
             "%.0f, stops by minute %.0f",
             crew->purpose, floor(tightest->arrival_s[EARLY] / MINUTE_S),
             floor(part.done_s / MINUTE_S), floor(tightest->leave_s / MINUTE_S));
}

static bool order_line(orders *self, sheet *map, roster *units, size_t index, double now_s) {
    unit *crew = &units->units.items[index];
    if (!ways_plot(map, crew, now_s, crew->job.items[0].entry)) {
        return false;
    }
    stretch part = first_stretch(map, crew, now_s, crew->way.items[crew->way.count - 1].time_s);
    if (part.count == 0) {
        return false;
    }
    char reason[2 * REASON_SIZE];
    explain(reason, sizeof reason, map, crew, part);
    Emberfed__Order *order = new_order(self, units, index, EMBERFED__TASK__TASK_LINE, reason,
                                       part.count + 2 + crew->way.count);
    if (order == NULL) {
        return true;
    }
    add_path(self, order, crew->job.items, part.count);
    for (size_t i = 0; i + 1 < crew->way.count; i++) {
        if (crew->way.items[i].turns) {
            order->via[order->n_via++] = new_point(self, crew->way.items[i].at);
        }
    }
    cover_route(self, order, map, crew, now_s);
    crew->forecast_s = map->made_s;
    crew->ordered = part.count;
    const sheet_cell *tightest = &map->cells[part.tightest];
    if (tightest->leave_s < INFINITY) {
        order->deadline_s = crew->deadline_s = tightest->leave_s;
    }
    return true;
}

/* ---- Crews with no line to build ---- */

/* A crew that is found in a tall cell too late for the margin still gets the best way there is. */
static void order_out(orders *self, sheet *map, roster *units, size_t index, uint32_t cell,
                      double now_s) {
    const sheet_cell *here = &map->cells[cell];
    bool in_time = has_way_out(map, cell, now_s);
    char reason[REASON_SIZE] = "it has no safe work, and does not stand in a refuge";
    if (here->tall) {
        snprintf(
            reason, sizeof reason,
            "it has no safe work, and flames may pass 2.4 m where it stands from minute %.0f%s",
            floor(here->arrival_s[EARLY] / MINUTE_S),
            in_time ? "" : "; no way out keeps the margin");
        units->units.items[index].cornered |= !in_time;
    }
    Emberfed__Order *order =
        new_order(self, units, index, EMBERFED__TASK__TASK_WITHDRAW, reason, 0);
    if (order == NULL || here->onward == SHEET_NOWHERE || here->onward == cell) {
        return;
    }
    add_ways_out(self, order, map, &cell, 1, -INFINITY);
    if (!self->failed && !map->failed) {
        Emberfed__WayOut *way = order->ways_out[0];
        way->leave_s = in_time ? way->leave_s : 0.0;
        order->escape = way->path[way->n_path - 1];
    }
}

static void order_to_wait(orders *self, sheet *map, roster *units, size_t index, uint32_t cell,
                          double now_s) {
    unit *crew = &units->units.items[index];
    const char *reason = "it has no work, and is safe where it stands until a later plan";
    if (cell == SHEET_NOWHERE ||
        (map->cells[cell].tall && map->cells[cell].arrival_s[EXPECTED] <= now_s)) {
        reason = "it has no work, and the forecast cannot judge its ground, so it must keep watch";
    } else if (crew->order != 0 && !crew->withdraws) {
        reason = "its line is no longer safe or of use, and it has no other work";
    }
    Emberfed__Order *order = new_order(self, units, index, EMBERFED__TASK__TASK_WAIT, reason, 0);
    if (order != NULL && cell != SHEET_NOWHERE) {
        add_ways_out(self, order, map, &cell, 1, now_s);
    }
    crew->order = 0;
}

/* The way out that a crew is on, or holds, is never left to rest on an older forecast. */
static void rest(orders *self, sheet *map, roster *units, size_t index, double now_s,
                 double stay_s) {
    unit *crew = &units->units.items[index];
    uint32_t cell = sheet_at(map, crew->at);
    bool works = crew->order != 0 && !crew->withdraws;
    bool leaves = !works && (crew->moves || crew->order != 0);
    bool is_stale = crew->forecast_s != map->made_s;
    crew->job.count = crew->ordered = crew->way.count = 0;
    if (leaves && !is_stale) {
        return;
    }
    bool is_drawn = cell != SHEET_NOWHERE;
    const sheet_cell *here = is_drawn ? &map->cells[cell] : NULL;
    bool can_leave = is_drawn && has_way_out(map, cell, now_s);
    /* Where the fire has come since the forecast, the crew's own eyes know better. */
    bool must_leave = is_drawn && here->leave_s < stay_s && here->arrival_s[EXPECTED] > now_s;
    if (must_leave || (can_leave && (leaves || here->way_out_s < stay_s))) {
        order_out(self, map, units, index, cell, now_s);
    } else if (works || (is_stale && (leaves || !is_drawn || here->onward != cell))) {
        order_to_wait(self, map, units, index, cell, now_s);
    }
    crew->forecast_s = map->made_s;
}

bool orders_carry_on(orders *self, sheet *map, roster *units, size_t crew, double now_s,
                     double stay_s) {
    if (units->units.items[crew].job.count > 0 && order_line(self, map, units, crew, now_s)) {
        return true;
    }
    rest(self, map, units, crew, now_s, stay_s);
    return false;
}

void orders_stand_down(orders *self, roster *units, const char *reason) {
    for (size_t i = 0; i < units->units.count; i++) {
        unit *crew = &units->units.items[i];
        if (!crew->flies && crew->order != 0 && !crew->withdraws) {
            (void)new_order(self, units, i, EMBERFED__TASK__TASK_WAIT, reason, 0);
            crew->order = 0;
        }
        crew->job.count = 0;
    }
}

/* ---- Plans ---- */

/* A new order would lose the work on the cell in hand, so one that is still safe stands. */
static bool order_stands(const sheet *map, unit *crew, const piece_list *line) {
    if (crew->order == 0 || crew->ordered == 0 || line->count < crew->ordered ||
        !ways_still_hold(map, crew)) {
        return false;
    }
    double leave_s = INFINITY;
    for (size_t i = 0; i < crew->ordered; i++) {
        ef_point centre = line->items[i].centre;
        if (ef_distance_m(centre, crew->job.items[i].centre) > map->grid.cell_m / 2.0) {
            return false;
        }
        ef_point from = line->items[i > 0 ? i - 1 : 0].centre;
        leave_s = fmin(leave_s, map->cells[ways_first_to_leave(map, from, centre)].leave_s);
    }
    crew->recall_s = leave_s < crew->deadline_s ? leave_s : INFINITY;
    return line->items[0].done_s < leave_s;
}

static void order_drop(orders *self, roster *units, const task *drop, const char *reason) {
    Emberfed__Order *order =
        new_order(self, units, drop->unit, EMBERFED__TASK__TASK_DROP, reason, 2);
    for (size_t end = 0; order != NULL && end < 2; end++) {
        order->path[order->n_path++] = new_point(self, drop->ends[end]);
    }
}

void orders_issue(orders *self, board *plan, roster *units, const char *occasion) {
    sheet *map = plan->sheet;
    for (size_t i = 0; i < units->units.count; i++) {
        unit *agent = &units->units.items[i];
        posting *own = &plan->postings[i];
        if (own->taken && !own->in_hand) {
            snprintf(agent->purpose, sizeof agent->purpose, "%.*s%.*s", REASON_SIZE / 4, occasion,
                     REASON_SIZE * 3 / 4 - 1, own->purpose);
        }
        if (agent->flies && own->taken) {
            order_drop(self, units, &own->task, agent->purpose);
        } else if (!agent->flies && agent->entered && !(plan->reviews && own->in_hand)) {
            bool stands = order_stands(map, agent, &own->task.line);
            piece_list former = agent->job;
            agent->job = own->task.line;
            own->task.line = former;
            if (!stands) {
                (void)orders_carry_on(self, map, units, i, map->now_s,
                                      map->now_s + 2.0 * plan->replan_s);
            }
        }
    }
}

void orders_clear(orders *self) {
    self->waiting.count = 0;
    ef_arena_reset(&self->arena);
}

void orders_free(orders *self) {
    free(self->waiting.items);
    ef_arena_free(&self->arena);
}
