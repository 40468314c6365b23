#include "agents/mission.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const double FARTHEST_M = 1e8; /* from the map, for an aircraft */

static const struct {
    const char *name;
    bool for_crews;
    bool for_aircraft;
    size_t least_points;
    size_t most_points;
    const char *points;
} TASKS[] = {
    [EMBERFED__TASK__TASK_GO] = {"GO", true, true, 1, SIZE_MAX, "one point or more"},
    [EMBERFED__TASK__TASK_LINE] = {"LINE", true, false, 2, SIZE_MAX, "two points or more"},
    [EMBERFED__TASK__TASK_ATTACK] = {"ATTACK", true, false, 0, 1, "one point, the anchor"},
    [EMBERFED__TASK__TASK_DROP] = {"DROP", false, true, 2, 2, "two points"},
    [EMBERFED__TASK__TASK_WITHDRAW] = {"WITHDRAW", true, true, 0, 0, "no points"},
    [EMBERFED__TASK__TASK_WAIT] = {"WAIT", true, true, 0, 0, "no points"},
};

bool mission_fail(mission_fault *fault, Emberfed__Cause cause, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fault->cause = cause;
    vsnprintf(fault->detail, sizeof fault->detail, format, arguments);
    va_end(arguments);
    return false;
}

/* An order has no absent points, so one that is not a number becomes one far off the map. */
static ef_point from_wire(const Emberfed__Point *point) {
    return (ef_point){isnan(point->x_m) ? INFINITY : point->x_m, point->y_m};
}

static bool add_wire_points(mission_path *path, Emberfed__Point *const *points, size_t count) {
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = EF_PUSH(*path, from_wire(points[i]));
    }
    return ok;
}

static bool add_ways_out(mission *self, const Emberfed__Order *order) {
    bool ok = true;
    for (size_t i = 0; ok && i < order->n_ways_out; i++) {
        const Emberfed__WayOut *wire = order->ways_out[i];
        mission_way_out way = {.leave_s = wire->leave_s == 0.0 ? INFINITY : wire->leave_s};
        ok = EF_PUSH(self->ways_out, way) &&
             add_wire_points(&self->ways_out.items[i].path, wire->path, wire->n_path);
    }
    return ok;
}

bool mission_from_order(mission *self, const Emberfed__Order *order) {
    *self = (mission){.id = order->id,
                      .task = order->task,
                      .anticlockwise = order->anticlockwise,
                      .strict = order->strict,
                      .offset_m = order->offset_m,
                      .deadline_s = order->deadline_s == 0.0 ? INFINITY : order->deadline_s,
                      .escape = order->escape != NULL ? from_wire(order->escape) : MISSION_NOWHERE};
    return add_wire_points(&self->path, order->path, order->n_path) &&
           add_wire_points(&self->via, order->via, order->n_via) && add_ways_out(self, order);
}

static bool copy_points(mission_path *path, const mission_path *original) {
    bool ok = true;
    for (size_t i = 0; ok && i < original->count; i++) {
        ok = EF_PUSH(*path, original->items[i]);
    }
    return ok;
}

bool mission_copy(mission *self, const mission *original) {
    *self = *original;
    self->path = self->via = (mission_path){0};
    self->ways_out.items = NULL;
    self->ways_out.count = self->ways_out.capacity = 0;
    return copy_points(&self->path, &original->path) && copy_points(&self->via, &original->via);
}

void mission_free(mission *self) {
    free(self->path.items);
    free(self->via.items);
    for (size_t i = 0; i < self->ways_out.count; i++) {
        free(self->ways_out.items[i].path.items);
    }
    free(self->ways_out.items);
    *self = (mission){.deadline_s = INFINITY, .escape = MISSION_NOWHERE};
}

static bool check_points(const ef_point *points, size_t count, const char *what,
                         const ef_grid *grid, bool may_leave, mission_fault *fault) {
    for (size_t i = 0; i < count; i++) {
        ef_point point = points[i];
        uint32_t cell = 0;
        bool sound = may_leave ? ef_distance_m(point, ef_centre_of(grid, 0)) < FARTHEST_M
                               : ef_grid_cell_at(grid, point.x_m, point.y_m, &cell);
        if (!sound && mission_is_place(point)) {
            return mission_fail(fault, EMBERFED__CAUSE__CAUSE_OFF_MAP,
                                "%s has (%.10g, %.10g), which is off the map; keep x from %.10g "
                                "to %.10g and y from %.10g to %.10g",
                                what, point.x_m, point.y_m, grid->west_m,
                                grid->west_m + grid->columns * grid->cell_m,
                                grid->north_m - grid->rows * grid->cell_m, grid->north_m);
        }
    }
    return true;
}

static bool check_task(const mission *self, bool flies, mission_fault *fault) {
    const Emberfed__Cause bad = EMBERFED__CAUSE__CAUSE_BAD_ORDER;
    size_t task = (size_t)self->task;
    if (task >= EF_COUNT(TASKS) || TASKS[task].name == NULL) {
        return mission_fail(fault, bad, "task %d is unknown; give one of Task", (int)self->task);
    }
    if (!(flies ? TASKS[task].for_aircraft : TASKS[task].for_crews)) {
        return mission_fail(fault, bad, "%s is no task for %s", TASKS[task].name,
                            flies ? "an aircraft" : "a crew");
    }
    if (self->path.count < TASKS[task].least_points || self->path.count > TASKS[task].most_points) {
        return mission_fail(fault, bad, "the path has %zu point%s; %s takes %s", self->path.count,
                            self->path.count == 1 ? "" : "s", TASKS[task].name, TASKS[task].points);
    }
    if (self->task == EMBERFED__TASK__TASK_DROP &&
        ef_distance_m(self->path.items[0], self->path.items[1]) == 0.0) {
        return mission_fail(fault, bad, "the drop's two points are the same; give it a length");
    }
    return (self->offset_m >= 0.0 && isfinite(self->offset_m)) ||
           mission_fail(fault, bad, "the offset is %g m; give 0 or more", self->offset_m);
}

static bool check_ways_out(const mission *self, const ef_grid *grid, mission_fault *fault) {
    for (size_t i = 0; i < self->ways_out.count; i++) {
        const mission_way_out *way = &self->ways_out.items[i];
        if (way->path.count == 0 || isnan(way->leave_s)) {
            return mission_fail(fault, EMBERFED__CAUSE__CAUSE_BAD_ORDER,
                                "ways_out[%zu] needs a point or more, and a number for leave_s", i);
        }
        if (!check_points(way->path.items, way->path.count, "a way out", grid, false, fault)) {
            return false;
        }
    }
    return true;
}

bool mission_check(const mission *self, const ef_grid *grid, bool flies, double now_s,
                   mission_fault *fault) {
    if (!check_task(self, flies, fault)) {
        return false;
    }
    if (!(self->deadline_s > now_s)) {
        return mission_fail(fault, EMBERFED__CAUSE__CAUSE_DEADLINE,
                            "the deadline, %g s, has passed at %g s", self->deadline_s, now_s);
    }
    bool may_leave = flies && self->task != EMBERFED__TASK__TASK_DROP;
    return check_points(self->path.items, self->path.count, "the path", grid, may_leave, fault) &&
           check_points(self->via.items, self->via.count, "via", grid, flies, fault) &&
           check_points(&self->escape, 1, "the escape", grid, flies, fault) &&
           check_ways_out(self, grid, fault);
}

const mission_fault *mission_expire(const mission *self, mission_fault *fault) {
    (void)mission_fail(fault, EMBERFED__CAUSE__CAUSE_DEADLINE, "the deadline, %g s, came first",
                       self->deadline_s);
    return self->task == EMBERFED__TASK__TASK_WAIT ? NULL : fault;
}

static bool unpack_point(json_t *value, const char *key, ef_point *point, ef_error *error) {
    return json_unpack(value, "[FF!]", &point->x_m, &point->y_m) == 0 ||
           ef_bad_input(error, "%s: give a point as [x, y]", key);
}

bool mission_read_point(json_t *settings, const char *key, ef_point *point, ef_error *error) {
    json_t *value = json_object_get(settings, key);
    return value == NULL || unpack_point(value, key, point, error);
}

bool mission_read_points(json_t *settings, const char *key, mission_path *path, ef_error *error) {
    json_t *list = json_object_get(settings, key);
    if (list != NULL && !json_is_array(list)) {
        return ef_bad_input(error, "%s: give a list of points", key);
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *value = json_array_get(list, i);
        ef_point point = MISSION_NOWHERE;
        bool parts = json_is_null(value) && i > 0 && i + 1 < json_array_size(list);
        if (!parts && !unpack_point(value, key, &point, error)) {
            return false;
        }
        if (!EF_PUSH(*path, point)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}
