#include "nodes/zones/picture.h"

#include <stdio.h>
#include <string.h>

#include "emberfed/plot.h"
#include "emberfed/text.h"
#include "lib/zones/polygon.h"

static const double WIDTH_PX = 560.0;
static const double MARGIN = 0.04; /* of the map's size */

enum {
    QUADRILATERAL = 8, /* numbers */
    NAMED_LEGS = 12,   /* more would crowd the legend */
    LABEL_SIZE = 200,
    LABEL_GRID = 16,     /* places tried for a label, each way */
    AVOIDED_LIMIT = 500, /* quadrilaterals that a label keeps clear of */
};

typedef struct {
    ef_plot *plot;
    double unit_m; /* of the map's axes */
    const zone_story *story;
} canvas;

static void draw_ring(const canvas *self, const double *numbers, size_t count, bool filled,
                      ef_style style) {
    double x[EF_CORNER_LIMIT + 1];
    double y[EF_CORNER_LIMIT + 1];
    for (size_t i = 0; i <= count; i++) {
        x[i] = numbers[i < count ? 2 * i : 0] / self->unit_m;
        y[i] = numbers[i < count ? 2 * i + 1 : 1] / self->unit_m;
    }
    (filled ? ef_plot_polygon : ef_plot_line)(self->plot, x, y, count + 1, style);
}

/* Opaque, since the quadrilaterals overlap. */
static void draw_fans(const canvas *self) {
    const zone_story *story = self->story;
    const ef_style possible = {"possible (support)", EF_ORANGE, .opacity = 1.0};
    const ef_style likely = {"most likely (core)", EF_VERMILION, .opacity = 1.0};
    for (size_t i = 0; i < story->arrivals.count; i++) {
        const Emberfed__ZoneLeg *leg = story->arrivals.items[i].leg;
        for (size_t at = 0; at + QUADRILATERAL <= leg->n_support_fan_m; at += QUADRILATERAL) {
            draw_ring(self, leg->support_fan_m + at, 4, true, possible);
        }
    }
    for (size_t i = 0; i < story->arrivals.count; i++) {
        const Emberfed__ZoneLeg *leg = story->arrivals.items[i].leg;
        for (size_t at = 0; at + QUADRILATERAL <= leg->n_core_fan_m; at += QUADRILATERAL) {
            draw_ring(self, leg->core_fan_m + at, 4, true, likely);
            draw_ring(self, leg->core_fan_m + at, 4, false, (ef_style){.colour = EF_VERMILION});
        }
    }
}

static double fan_distance_m(const zone_story *story, ef_xy point) {
    double least_m = INFINITY;
    size_t seen = 0;
    ef_polygon piece = {.count = 4};
    for (size_t i = 0; i < story->arrivals.count && seen < AVOIDED_LIMIT; i++) {
        const Emberfed__ZoneLeg *leg = story->arrivals.items[i].leg;
        for (size_t at = 0; at + QUADRILATERAL <= leg->n_support_fan_m && seen < AVOIDED_LIMIT;
             at += QUADRILATERAL, seen++) {
            memcpy(piece.corners, leg->support_fan_m + at, QUADRILATERAL * sizeof(double));
            least_m = fmin(least_m, -ef_polygon_depth_m(&piece, point));
        }
    }
    return least_m;
}

/* Well inside the zone and, where there is room, clear of the fan. */
static ef_xy place_label(const zone_story *story, const ef_polygon *shape, double line_m) {
    ef_segment box = ef_polygon_diagonal(shape);
    ef_xy best = shape->corners[0];
    double best_score = -INFINITY;
    for (int row = 1; row < LABEL_GRID; row++) {
        for (int column = 1; column < LABEL_GRID; column++) {
            ef_xy point = {ef_segment_at(box, (double)column / LABEL_GRID).x,
                           ef_segment_at(box, (double)row / LABEL_GRID).y};
            double depth_m = ef_polygon_depth_m(shape, point);
            double clear_m = depth_m > 0.0 ? fmax(fan_distance_m(story, point), line_m) : depth_m;
            double score = fmin(depth_m, clear_m) + 0.1 * depth_m;
            if (score > best_score) {
                best_score = score;
                best = point;
            }
        }
    }
    return best;
}

static bool draw_zone(const canvas *self, const Emberfed__ZoneShape *zone, double line_m,
                      ef_error *error) {
    ef_polygon shape;
    if (!ef_polygon_make(&shape, zone->corners_m, zone->n_corners_m, error)) {
        return false;
    }
    double numbers[2 * EF_CORNER_LIMIT] = {0};
    for (size_t i = 0; i < shape.count; i++) {
        numbers[2 * i] = shape.corners[i].x;
        numbers[2 * i + 1] = shape.corners[i].y;
    }
    draw_ring(self, numbers, shape.count, false, (ef_style){"zone border", .colour = EF_GREY});
    ef_interval coefficient = ef_interval_from_wire(zone->coefficient);
    char number[EF_NUMBER_SIZE];
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "coefficient %s%s", ef_interval_is_crisp(coefficient) ? "" : "~",
             ef_number_print(number, (coefficient.core_low + coefficient.core_high) / 2.0, 3));
    ef_xy at = place_label(self->story, &shape, line_m);
    ef_plot_text(self->plot, at.x / self->unit_m, (at.y + line_m / 2) / self->unit_m, zone->name);
    ef_plot_text(self->plot, at.x / self->unit_m, (at.y - line_m / 2) / self->unit_m, label);
    return true;
}

static void measure(const Emberfed__ZoneGround *ground, ef_cut bounds[2]) {
    bounds[0] = bounds[1] = (ef_cut){INFINITY, -INFINITY};
    for (size_t i = 0; i < ground->n_zones; i++) {
        for (size_t j = 0; j < ground->zones[i]->n_corners_m; j++) {
            double value = ground->zones[i]->corners_m[j];
            ef_cut *cut = &bounds[j % 2];
            *cut = (ef_cut){fmin(cut->least, value), fmax(cut->most, value)};
        }
    }
}

static const char *map_title(const zone_story *story) {
    if (story->halt == NULL) {
        return "The fan so far: the run ended before the front did";
    }
    return story->halt->n_unfollowed > 0 ? "The fan until its core stops: other paths go further"
                                         : "The fan of paths";
}

static bool draw_map(ef_plot *plot, const zone_story *story, ef_error *error) {
    ef_cut bounds[2];
    measure(story->ground, bounds);
    double width_m = bounds[0].most - bounds[0].least;
    double height_m = bounds[1].most - bounds[1].least;
    double size_m = fmax(width_m, height_m);
    canvas self = {plot, size_m >= 2.0 * ZONE_KM_M ? ZONE_KM_M : 1.0, story};
    ef_axis axes[2] = {{.label = "x"}, {.label = "y"}};
    for (size_t i = 0; i < 2; i++) {
        axes[i].unit = self.unit_m > 1.0 ? "km" : "m";
        axes[i].least = (bounds[i].least - MARGIN * size_m) / self.unit_m;
        axes[i].most = (bounds[i].most + MARGIN * size_m) / self.unit_m;
    }
    ef_plot_panel(plot, (ef_panel){map_title(story), axes[0], axes[1], true, WIDTH_PX,
                                   WIDTH_PX * fmax(0.3, height_m / size_m)});
    draw_fans(&self);
    for (size_t i = 0; i < story->ground->n_zones; i++) {
        if (!draw_zone(&self, story->ground->zones[i], size_m * 16.0 / WIDTH_PX, error)) {
            return false;
        }
    }
    const Emberfed__ZoneLeg *first =
        story->arrivals.count > 0 ? story->arrivals.items[0].leg : NULL;
    if (first != NULL && first->n_core_fan_m >= QUADRILATERAL) {
        ef_plot_dots(plot, &(double){first->core_fan_m[0] / self.unit_m},
                     &(double){first->core_fan_m[1] / self.unit_m}, 1,
                     (ef_style){"ignition", .colour = EF_BLACK});
    }
    return true;
}

static void draw_times(ef_plot *plot, const zone_story *story) {
    static const size_t COLOURS[] = {EF_BLUE, EF_GREEN, EF_PURPLE, EF_SKY};
    static const double MEMBERSHIPS[] = {0, 1, 1, 0};
    ef_plot_panel(plot, (ef_panel){"When the front ends each leg",
                                   {.label = "time since ignition", .unit = "h"},
                                   {.label = "membership", .most = 1.0},
                                   .width_px = WIDTH_PX,
                                   .height_px = 170.0});
    for (size_t i = 0; i < story->arrivals.count; i++) {
        const zone_arrival *arrival = &story->arrivals.items[i];
        ef_interval hours = ef_interval_scale(arrival->stamp.interval_s, 1.0 / ZONE_HOUR_S);
        size_t zones = arrival->leg->n_zones;
        char label[LABEL_SIZE];
        snprintf(label, sizeof label, "%zu: %.40s%s", i + 1,
                 zones > 0 ? arrival->leg->zones[0] : "", zones > 1 ? " and others" : "");
        const double x[] = {hours.low, hours.core_low, hours.core_high, hours.high};
        ef_plot_polygon(
            plot, x, MEMBERSHIPS, 4,
            (ef_style){i < NAMED_LEGS ? label : NULL, .colour = COLOURS[i % EF_COUNT(COLOURS)]});
    }
    for (size_t i = 0; i < story->arrivals.count; i++) {
        const ef_stamp *stamp = &story->arrivals.items[i].stamp;
        ef_plot_dots(plot, &(double){stamp->time_s / ZONE_HOUR_S},
                     &(double){ef_interval_membership(stamp->interval_s, stamp->time_s)}, 1,
                     (ef_style){"as scheduled", .colour = EF_BLACK});
    }
}

bool zone_story_draw(const zone_story *self, const char *folder, ef_error *error) {
    ef_plot *plot = ef_plot_new(NULL, 1);
    bool ok = draw_map(plot, self, error);
    if (self->arrivals.count > 0) {
        draw_times(plot, self);
    }
    ok = ok && ef_plot_write(plot, folder, "zones.svg", error);
    ef_plot_free(plot);
    return ok;
}
