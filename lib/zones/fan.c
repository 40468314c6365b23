/* At one heading, the paths through the zone's corners and the source's ends (the pivots) cut the
 * fan into strips, each of which leaves by one edge. The strips stay the same while the heading
 * turns, until two pivots line up. Between such headings a path's end moves one way only, and the
 * shortest path meets an edge squarely. So the fan is cut at those headings and at the edges'
 * normals, and every extreme then lies on a path that bounds a bundle. */
#include "lib/zones/fan.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"

/* Lines at less of an angle than this are taken as parallel. */
static const double PARALLEL_RAD = 1e-9;
static const double NUDGE_RAD = 1e-7;

typedef struct {
    const ef_polygon *zone;
    ef_segment source;
    ef_cut range_rad;
    EF_LIST(double) headings_rad;
    ef_bundle_taker *take;
    void *taker;
} sweep;

typedef struct {
    double share; /* where on the source the path through it starts */
    ef_xy point;
} pivot;

static ef_xy unit(double heading_rad) {
    return (ef_xy){cos(heading_rad), sin(heading_rad)};
}

static bool is_parallel(ef_segment line, ef_xy way, double within_rad) {
    return fabs(ef_xy_cross(ef_segment_way(line), way)) <=
           within_rad * ef_xy_distance(line.from, line.to);
}

/* How far along `line` the path through `point` meets it. */
static double share_at(ef_segment line, ef_xy point, ef_xy way) {
    return ef_xy_cross(ef_xy_minus(point, line.from), way) / ef_xy_cross(ef_segment_way(line), way);
}

static ef_xy point_at(ef_segment line, ef_xy point, ef_xy way) {
    return ef_segment_at(line, fmax(0.0, fmin(share_at(line, point, way), 1.0)));
}

/* The distance from `start` to the next edge beyond `passed_m`, or INFINITY. */
static double next_edge(const ef_polygon *zone, ef_xy start, ef_xy way, double passed_m,
                        size_t *index) {
    double nearest_m = INFINITY;
    for (size_t i = 0; i < zone->count; i++) {
        ef_segment edge = ef_polygon_edge(zone, i);
        if (is_parallel(edge, way, PARALLEL_RAD)) {
            continue;
        }
        ef_xy offset = ef_xy_minus(point_at(edge, start, way), start);
        double along_m = offset.x * way.x + offset.y * way.y;
        if (fabs(ef_xy_cross(offset, way)) <= EF_TOUCH_M / 2.0 && along_m > passed_m + EF_TOUCH_M &&
            along_m < nearest_m) {
            nearest_m = along_m;
            *index = i;
        }
    }
    return nearest_m;
}

/* Finds the edge that a path leaves by; it goes on past a corner that it only grazes. */
static bool find_exit(const ef_polygon *zone, ef_xy start, ef_xy way, size_t *exit) {
    double passed_m = 0.0;
    for (;;) {
        size_t index = 0;
        double next_m = next_edge(zone, start, way, passed_m, &index);
        if (isinf(next_m) ||
            !ef_polygon_holds(zone, ef_xy_moved(start, way, (passed_m + next_m) / 2.0))) {
            return passed_m > 0.0;
        }
        passed_m = next_m;
        *exit = index;
    }
}

static bool take_path(const sweep *self, ef_xy start, double heading_rad) {
    ef_xy way = unit(heading_rad);
    size_t edge = 0;
    if (!find_exit(self->zone, start, way, &edge)) {
        return true;
    }
    ef_segment path = {start, point_at(ef_polygon_edge(self->zone, edge), start, way)};
    return self->take(self->taker, &(ef_bundle){edge, {{path, path}, {path, path}}});
}

static bool is_point(ef_segment source) {
    return ef_xy_distance(source.from, source.to) <= EF_TOUCH_M;
}

/* The path through a pivot. Where it would run along the source or the edge, it is the limit of
 * those on the side of `inner_rad`. */
static ef_segment path_through(const sweep *self, ef_xy point, ef_segment edge, double heading_rad,
                               double inner_rad) {
    ef_xy way = unit(heading_rad);
    bool from_point = is_point(self->source);
    if (is_parallel(edge, way, NUDGE_RAD / 2.0) ||
        (!from_point && is_parallel(self->source, way, NUDGE_RAD / 2.0))) {
        way = unit(heading_rad + fmax(-NUDGE_RAD, fmin(inner_rad - heading_rad, NUDGE_RAD)));
    }
    return (ef_segment){from_point ? point : point_at(self->source, point, way),
                        point_at(edge, point, way)};
}

static bool take_strip(const sweep *self, const pivot sides[2], ef_cut turn_rad) {
    double middle_rad = (turn_rad.least + turn_rad.most) / 2.0;
    ef_xy start = ef_segment_at(self->source, (sides[0].share + sides[1].share) / 2.0);
    ef_bundle bundle = {0};
    if (!find_exit(self->zone, start, unit(middle_rad), &bundle.edge)) {
        return true;
    }
    ef_segment edge = ef_polygon_edge(self->zone, bundle.edge);
    for (size_t i = 0; i < 2; i++) {
        bundle.paths[0][i] = path_through(self, sides[i].point, edge, turn_rad.least, middle_rad);
        bundle.paths[1][i] = path_through(self, sides[i].point, edge, turn_rad.most, middle_rad);
    }
    return self->take(self->taker, &bundle);
}

static int by_value(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool take_strips(const sweep *self, ef_cut turn_rad) {
    pivot pivots[EF_CORNER_LIMIT + 2] = {{0.0, self->source.from}, {1.0, self->source.to}};
    if (is_point(self->source)) {
        return take_strip(self, pivots, turn_rad);
    }
    ef_xy way = unit((turn_rad.least + turn_rad.most) / 2.0);
    if (is_parallel(self->source, way, PARALLEL_RAD)) {
        return true;
    }
    double slack = EF_TOUCH_M / ef_xy_distance(self->source.from, self->source.to);
    size_t count = 2;
    for (size_t i = 0; i < self->zone->count; i++) {
        double share = share_at(self->source, self->zone->corners[i], way);
        if (share > slack && share < 1.0 - slack) {
            pivots[count++] = (pivot){share, self->zone->corners[i]};
        }
    }
    qsort(pivots, count, sizeof *pivots, by_value); /* the share comes first */
    for (size_t i = 0; i + 1 < count; i++) {
        if (pivots[i + 1].share - pivots[i].share > slack &&
            !take_strip(self, &pivots[i], turn_rad)) {
            return false;
        }
    }
    return true;
}

/* Cuts the range at both headings of a line. */
static bool cut_at(sweep *self, double heading_rad) {
    double past = heading_rad - self->range_rad.least;
    double first = self->range_rad.least + past - M_PI * floor(past / M_PI);
    for (int half = 0; half < 2; half++) {
        double cut = first + half * M_PI;
        if (cut > self->range_rad.least + NUDGE_RAD && cut < self->range_rad.most - NUDGE_RAD &&
            !EF_PUSH(self->headings_rad, cut)) {
            return false;
        }
    }
    return true;
}

/* Two pivots matter only if the line through them meets the source. */
static bool cut_in_line(sweep *self, ef_xy a, ef_xy b) {
    ef_xy way = ef_xy_minus(b, a);
    double slack = EF_TOUCH_M * ef_xy_distance(a, b);
    double one = ef_xy_cross(way, ef_xy_minus(self->source.from, a));
    double other = ef_xy_cross(way, ef_xy_minus(self->source.to, a));
    return ef_xy_distance(a, b) <= EF_TOUCH_M || fmin(one, other) > slack ||
           fmax(one, other) < -slack || cut_at(self, atan2(way.y, way.x));
}

static bool list_headings(sweep *self) {
    const ef_polygon *zone = self->zone;
    bool ok = EF_PUSH(self->headings_rad, self->range_rad.least) &&
              EF_PUSH(self->headings_rad, self->range_rad.most);
    for (size_t i = 0; ok && i < zone->count; i++) {
        ef_xy way = ef_segment_way(ef_polygon_edge(zone, i));
        ok = cut_at(self, atan2(way.x, -way.y)) &&
             cut_in_line(self, self->source.from, zone->corners[i]) &&
             cut_in_line(self, self->source.to, zone->corners[i]);
        for (size_t j = 0; ok && j < i; j++) {
            ok = cut_in_line(self, zone->corners[j], zone->corners[i]);
        }
    }
    if (ok) {
        qsort(self->headings_rad.items, self->headings_rad.count, sizeof(double), by_value);
    }
    return ok;
}

/* The paths from the source's ends are taken on their own too, for those that run along a border
 * and so belong to no strip. */
static bool take_all(const sweep *self) {
    const double *headings = self->headings_rad.items;
    const double ends[] = {self->range_rad.least, self->range_rad.most};
    for (size_t i = 0; i < EF_COUNT(ends); i++) {
        if (!take_path(self, self->source.from, ends[i]) ||
            !take_path(self, self->source.to, ends[i])) {
            return false;
        }
    }
    ef_cut turn_rad = {headings[0], headings[0]};
    for (size_t i = 1; i < self->headings_rad.count; i++) {
        if (headings[i] - turn_rad.most > NUDGE_RAD || i + 1 == self->headings_rad.count) {
            turn_rad = (ef_cut){turn_rad.most, headings[i]};
            if (!take_strips(self, turn_rad)) {
                return false;
            }
        }
    }
    return true;
}

bool ef_fan_sweep(const ef_polygon *zone, ef_segment source, ef_cut headings_rad,
                  ef_bundle_taker *take, void *taker) {
    headings_rad.most = fmin(headings_rad.most, headings_rad.least + 2.0 * M_PI);
    sweep self = {zone, source, headings_rad, .take = take, .taker = taker};
    bool ok = list_headings(&self) && take_all(&self);
    free(self.headings_rad.items);
    return ok;
}
