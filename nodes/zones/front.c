#include "nodes/zones/front.h"

#include <stdlib.h>
#include <string.h>

#include "lib/zones/fan.h"

static const ef_cut NOTHING = {INFINITY, -INFINITY};

/* Where paths leave a zone: a range of shares of one of its edges. */
typedef struct {
    size_t zone;
    size_t edge;
    ef_cut shares;
} way_out;

typedef struct {
    zone_front *front;
    const zone_field *zones;
    size_t zone; /* being crossed */
    EF_LIST(way_out) exits;
} crossing;

static void hold(ef_cut *cut, double value) {
    *cut = (ef_cut){fmin(cut->least, value), fmax(cut->most, value)};
}

bool zone_front_start(zone_front *self, const zone_field *zones, size_t count, ef_xy point) {
    for (size_t i = 0; i < count; i++) {
        if (ef_polygon_holds(&zones[i].shape, point) &&
            !EF_PUSH(self->pieces, (zone_piece){i, {point, point}})) {
            return false;
        }
    }
    return true;
}

static bool is_same(ef_segment a, ef_segment b) {
    return ef_xy_distance(a.from, b.from) + ef_xy_distance(a.to, b.to) <= EF_TOUCH_M;
}

static bool add_quadrilateral(zone_front *self, ef_segment a, ef_segment b) {
    const double numbers[] = {a.from.x, a.from.y, a.to.x,   a.to.y,
                              b.to.x,   b.to.y,   b.from.x, b.from.y};
    if (!EF_RESERVE(self->fan_m, self->fan_m.count + EF_COUNT(numbers))) {
        return false;
    }
    memcpy(self->fan_m.items + self->fan_m.count, numbers, sizeof numbers);
    self->fan_m.count += EF_COUNT(numbers);
    return true;
}

/* A bundle covers its first strip, and what its two sides sweep as they turn. */
static bool add_to_fan(zone_front *self, const ef_bundle *bundle) {
    const ef_segment *first = bundle->paths[0];
    const ef_segment *last = bundle->paths[1];
    return add_quadrilateral(self, first[0], first[1]) &&
           (is_same(first[0], last[0]) || add_quadrilateral(self, first[0], last[0])) &&
           (is_same(first[1], last[1]) || add_quadrilateral(self, first[1], last[1]));
}

/* Joins it with those that it touches, so that the pieces do not multiply from leg to leg. */
static bool add_exit(crossing *self, way_out added, double slack) {
    size_t kept = 0;
    for (size_t i = 0; i < self->exits.count; i++) {
        way_out known = self->exits.items[i];
        if (known.zone == added.zone && known.edge == added.edge &&
            known.shares.least <= added.shares.most + slack &&
            added.shares.least <= known.shares.most + slack) {
            hold(&added.shares, known.shares.least);
            hold(&added.shares, known.shares.most);
        } else {
            self->exits.items[kept++] = known;
        }
    }
    self->exits.count = kept;
    return EF_PUSH(self->exits, added);
}

static bool take_bundle(void *taker, const ef_bundle *bundle) {
    crossing *self = taker;
    zone_front *front = self->front;
    const zone_field *zone = &self->zones[self->zone];
    ef_segment edge = ef_polygon_edge(&zone->shape, bundle->edge);
    ef_cut rate_m_s = ef_interval_cut(zone->rate_m_s, front->alpha);
    way_out exit = {self->zone, bundle->edge, NOTHING};
    for (size_t i = 0; i < 4; i++) {
        ef_segment path = bundle->paths[i / 2][i % 2];
        double distance_m = ef_xy_distance(path.from, path.to);
        hold(&exit.shares, ef_segment_share(edge, path.to));
        hold(&front->x_m, path.to.x);
        hold(&front->y_m, path.to.y);
        hold(&front->distance_m, distance_m);
        hold(&front->time_s, distance_m / rate_m_s.most);
        hold(&front->time_s, distance_m / rate_m_s.least);
    }
    front->moved = true;
    front->crossed[self->zone] = true;
    return add_exit(self, exit, EF_TOUCH_M / ef_xy_distance(edge.from, edge.to)) &&
           add_to_fan(front, bundle);
}

static bool enter_neighbours(zone_front *self, const zone_field *zones, size_t count,
                             way_out exit) {
    ef_segment edge = ef_polygon_edge(&zones[exit.zone].shape, exit.edge);
    ef_segment reached = {ef_segment_at(edge, exit.shares.least),
                          ef_segment_at(edge, exit.shares.most)};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; i != exit.zone && j < zones[i].shape.count; j++) {
            zone_piece piece = {.zone = i};
            if (ef_segment_touch(reached, ef_polygon_edge(&zones[i].shape, j), &piece.stretch) &&
                !EF_PUSH(self->pieces, piece)) {
                return false;
            }
        }
    }
    return true;
}

bool zone_front_cross(zone_front *self, const zone_field *zones, size_t count,
                      ef_context *context) {
    self->moved = false;
    memset(self->crossed, 0, sizeof self->crossed);
    self->x_m = self->y_m = self->distance_m = self->time_s = NOTHING;
    self->fan_m.count = 0;
    crossing work = {.front = self, .zones = zones};
    bool ok = true;
    for (size_t i = 0; ok && i < self->pieces.count; i++) {
        zone_piece piece = self->pieces.items[i];
        work.zone = piece.zone;
        ok = ef_fan_sweep(&zones[piece.zone].shape, piece.stretch,
                          ef_interval_cut(zones[piece.zone].heading_rad, self->alpha), take_bundle,
                          &work);
        ef_keep_alive(context);
    }
    self->pieces.count = 0;
    for (size_t i = 0; ok && i < work.exits.count; i++) {
        ok = enter_neighbours(self, zones, count, work.exits.items[i]);
    }
    free(work.exits.items);
    return ok;
}

void zone_front_clear(zone_front *self) {
    free(self->pieces.items);
    free(self->fan_m.items);
}
