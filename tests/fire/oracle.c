#include "tests/fire/oracle.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"

#define HAIR 1e-6 /* less than the share of a step between any two of its borders */

typedef struct {
    int east;
    int north;
} offset;

typedef struct {
    ef_ground ground;
    ef_head_fire head;
    double arrival_s;
    double intensity_kw_m;
    bool shut; /* rock, line, or put out */
} patch;

typedef struct {
    patch *source;
    patch *target;
    offset step;
    double share; /* at `since_s` */
    double since_s;
    double from; /* the shares between which it is in one cell; equal at a corner */
    double to;
    double shares_per_s;
    double due_s; /* when it gets to `to` */
    bool over;
} runner;

struct oracle {
    ef_fire_options options;
    patch *patches;
    EF_LIST(runner) runners;
    EF_LIST(ef_work) wettings;
    double now_s;
};

static size_t patch_count(const oracle *self) {
    return (size_t)self->options.grid.columns * (size_t)self->options.grid.rows;
}

oracle *oracle_new(scene *ground) {
    oracle *self = calloc(1, sizeof *self);
    require(self != NULL);
    self->options = ground->options;
    self->patches = calloc(patch_count(self), sizeof *self->patches);
    require(self->patches != NULL);
    const ef_ground *cells = scene_ground(ground, 0, 0);
    for (size_t i = 0; i < patch_count(self); i++) {
        self->patches[i] =
            (patch){.ground = cells[i], .arrival_s = INFINITY, .shut = cells[i].fuel == ROCK};
    }
    return self;
}

void oracle_free(oracle *self) {
    free(self->patches);
    free(self->runners.items);
    free(self->wettings.items);
    free(self);
}

/* ---- Geometry ---- */

/* The cell that holds a point given from a cell's centre; NULL off the map. */
static patch *patch_at(const oracle *self, const patch *from, double east, double north) {
    long columns = self->options.grid.columns;
    long column = (from - self->patches) % columns + lround(east);
    long row = (from - self->patches) / columns - lround(north);
    bool on_map = column >= 0 && column < columns && row >= 0 && row < self->options.grid.rows;
    return on_map ? &self->patches[row * columns + column] : NULL;
}

/* Nudged across the column's border by `east_hair` of the step, and the row's by `north_hair`. */
static patch *patch_on(const oracle *self, const runner *r, double share, double east_hair,
                       double north_hair) {
    patch *found = patch_at(self, r->source, r->step.east * (share + east_hair),
                            r->step.north * (share + north_hair));
    require(found != NULL);
    return found;
}

static double next_border(int cells, double share) {
    return cells == 0 ? INFINITY : (round(abs(cells) * (share + HAIR)) + 0.5) / abs(cells);
}

static double next_stop(offset step, double share) {
    return fmin(1.0, fmin(next_border(step.east, share), next_border(step.north, share)));
}

static bool is_corner(offset step, double share) {
    return step.east % 2 != 0 && step.north % 2 != 0 && fabs(share - 0.5) < HAIR;
}

static bool is_corner_shut(const oracle *self, const runner *r) {
    return patch_on(self, r, 0.5, HAIR, -HAIR)->shut && patch_on(self, r, 0.5, -HAIR, HAIR)->shut;
}

/* ---- Rates ---- */

typedef struct {
    double length_m;
    double rate_m_s;
} passage;

static passage dry_passage(const oracle *self, const patch *in, offset step) {
    double upslope_deg = in->ground.aspect_deg + 180.0;
    double off_upslope_rad = atan2(step.east, step.north) - upslope_deg * EF_RAD_PER_DEG;
    double map_m = hypot(step.east, step.north) * self->options.grid.cell_m;
    double up_m = map_m * cos(off_upslope_rad) / cos(in->ground.slope_deg * EF_RAD_PER_DEG);
    double across_m = map_m * sin(off_upslope_rad);
    double bearing_deg = upslope_deg + atan2(across_m, up_m) / EF_RAD_PER_DEG;
    return (passage){hypot(up_m, across_m), rate_towards_m_s(in->head, bearing_deg)};
}

static double dry_time_s(const oracle *self, const patch *in, offset step) {
    passage dry = dry_passage(self, in, step);
    return dry.length_m / dry.rate_m_s;
}

/* Negative where the cell is dry. */
static double held_kw_m(const oracle *self, const patch *in) {
    double held = -1.0;
    for (size_t i = 0; i < self->wettings.count; i++) {
        const ef_work *wetting = &self->wettings.items[i];
        if (&self->patches[wetting->cell] == in &&
            self->now_s < wetting->time_s + wetting->dries_s) {
            held = fmax(held, wetting->holds_kw_m);
        }
    }
    return held;
}

static double intensity_kw_m(const oracle *self, const patch *in, double dry_rate_m_s) {
    double dry_kw_m =
        dry_rate_m_s > 0.0 ? in->head.intensity_kw_m * dry_rate_m_s / in->head.rate_m_s : 0.0;
    return fmax(0.0, dry_kw_m - fmax(0.0, held_kw_m(self, in)));
}

static double shares_per_s(const oracle *self, const patch *in, offset step) {
    passage dry = dry_passage(self, in, step);
    double intensity = intensity_kw_m(self, in, dry.rate_m_s);
    if (in->shut || intensity <= self->options.threshold_kw_m) {
        return 0.0;
    }
    return intensity / in->head.intensity_kw_m * in->head.rate_m_s / dry.length_m;
}

/* ---- Crossings ---- */

/* Brings a crossing up to a time, and lets it go on under the present conditions. */
static void review(const oracle *self, runner *r, double time_s) {
    r->share += r->shares_per_s * (time_s - r->since_s);
    r->since_s = time_s;
    if (r->from == r->to) {
        bool open = shares_per_s(self, patch_on(self, r, 0.5, HAIR, -HAIR), r->step) > 0.0 ||
                    shares_per_s(self, patch_on(self, r, 0.5, -HAIR, HAIR), r->step) > 0.0;
        r->over |= is_corner_shut(self, r);
        r->shares_per_s = 0.0;
        r->due_s = open ? time_s : INFINITY;
        return;
    }
    const patch *in = patch_on(self, r, r->from, HAIR, HAIR);
    r->over |= in->shut;
    r->shares_per_s = shares_per_s(self, in, r->step);
    r->due_s = r->shares_per_s > 0.0 ? time_s + (r->to - r->share) / r->shares_per_s : INFINITY;
}

static void review_all(oracle *self) {
    for (size_t i = 0; i < self->runners.count; i++) {
        review(self, &self->runners.items[i], self->now_s);
    }
}

static void send(oracle *self, patch *source, offset step) {
    patch *target = patch_at(self, source, step.east, step.north);
    if (target != NULL) {
        runner r = {.source = source, .target = target, .step = step, .to = next_stop(step, 0.0)};
        review(self, &r, self->now_s);
        require(EF_PUSH(self->runners, r));
    }
}

static void send_between(oracle *self, patch *source, offset u, offset v) {
    offset sum = {u.east + v.east, u.north + v.north};
    if (abs(sum.east) <= 16 && abs(sum.north) <= 16 &&
        dry_time_s(self, source, u) + dry_time_s(self, source, v) >
            1.02 * dry_time_s(self, source, sum)) {
        send(self, source, sum);
        send_between(self, source, u, sum);
        send_between(self, source, sum, v);
    }
}

static offset neighbour(int index) {
    return (offset){(int)lround(cos(index * EF_PI / 4.0)), (int)lround(sin(index * EF_PI / 4.0))};
}

static void send_fan(oracle *self, patch *source) {
    for (int i = 0; i < 8; i++) {
        send(self, source, neighbour(i));
        if (!self->options.eight_neighbours) {
            send_between(self, source, neighbour(i), neighbour(i + 1));
        }
    }
}

static bool is_unburned(const patch *cell) {
    return cell != NULL && !cell->shut && isinf(cell->arrival_s);
}

static bool is_burning(const oracle *self, patch *cell) {
    for (int i = 0; i < 8 && !cell->shut && isfinite(cell->arrival_s); i++) {
        runner r = {.source = cell, .step = neighbour(i)};
        if (is_unburned(patch_at(self, cell, r.step.east, r.step.north)) &&
            !(is_corner(r.step, 0.5) && is_corner_shut(self, &r))) {
            return true;
        }
    }
    return false;
}

static void light(oracle *self, patch *cell, double dry_rate_m_s) {
    if (is_unburned(cell)) {
        cell->arrival_s = self->now_s;
        cell->intensity_kw_m = intensity_kw_m(self, cell, dry_rate_m_s);
        send_fan(self, cell);
    }
}

/* Crossings do not meet, so each may go on alone until conditions change, short of its arrival. */
static void pass_borders(const oracle *self, runner *r, double limit_s) {
    while (!r->over && r->to < 1.0 && r->due_s < limit_s) {
        bool meets_corner = r->from != r->to && is_corner(r->step, r->to);
        r->share = r->from = r->to;
        r->since_s = r->due_s;
        r->to = meets_corner ? r->from : next_stop(r->step, r->from);
        review(self, r, r->since_s);
    }
}

/* The first to arrive at an unburned cell before the limit, or NULL. */
static runner *first_runner(oracle *self, double limit_s) {
    runner *first = NULL;
    for (size_t i = 0; i < self->runners.count;) {
        runner *r = &self->runners.items[i];
        pass_borders(self, r, limit_s);
        if (r->over || (r->due_s < limit_s && !is_unburned(r->target))) {
            *r = self->runners.items[--self->runners.count];
            continue;
        }
        first = r->due_s < (first != NULL ? first->due_s : limit_s) ? r : first;
        i++;
    }
    return first;
}

static double next_drying_s(const oracle *self) {
    double next_s = INFINITY;
    for (size_t i = 0; i < self->wettings.count; i++) {
        double dry_s = self->wettings.items[i].time_s + self->wettings.items[i].dries_s;
        next_s = dry_s > self->now_s ? fmin(next_s, dry_s) : next_s;
    }
    return next_s;
}

void oracle_run(oracle *self, double time_s) {
    review_all(self);
    while (self->now_s < time_s) {
        double limit_s = fmin(next_drying_s(self), time_s);
        for (runner *first; (first = first_runner(self, limit_s)) != NULL;) {
            self->now_s = first->due_s;
            light(self, first->target, dry_passage(self, first->target, first->step).rate_m_s);
        }
        self->now_s = limit_s;
        review_all(self);
    }
}

/* ---- Inputs and results ---- */

void oracle_weather(oracle *self, ef_fire_weather weather) {
    for (patch *cell = self->patches; cell < self->patches + patch_count(self); cell++) {
        const ef_ground *ground = &cell->ground;
        const ef_fuel_model *model = ef_fuel_standard(ground->fuel);
        if (model != NULL) {
            ef_fuel_bed bed = ef_fuel_bed_at(model, &weather.moisture);
            double share = ef_midflame_share(weather.wind_height, model->depth_ft,
                                             ground->canopy_cover, ground->canopy_height_m);
            ef_site site = {share * weather.wind_m_s, weather.wind_from_deg, ground->slope_deg,
                            ground->aspect_deg};
            cell->head = ef_surface_head(&bed, &site, self->options.wind_limit);
        }
    }
    review_all(self);
    for (patch *cell = self->patches; cell < self->patches + patch_count(self); cell++) {
        if (is_burning(self, cell)) {
            send_fan(self, cell);
        }
    }
}

void oracle_ignite(oracle *self, uint32_t cell) {
    light(self, &self->patches[cell], self->patches[cell].head.rate_m_s);
}

void oracle_work(oracle *self, ef_work work) {
    patch *cell = &self->patches[work.cell];
    if (work.action == EF_WET) {
        require(EF_PUSH(self->wettings, work));
    } else if (work.action == EF_CLEAR ? is_unburned(cell) : is_burning(self, cell)) {
        cell->shut = true;
    }
    for (size_t i = 0; i < self->runners.count; i++) {
        runner *r = &self->runners.items[i];
        r->over |= r->source->shut && abs(r->step.east) <= 1 && abs(r->step.north) <= 1;
    }
}

ef_burn oracle_burn(const oracle *self, uint32_t cell) {
    patch *found = &self->patches[cell];
    bool wet = held_kw_m(self, found) >= 0.0;
    ef_phase phase = wet ? EF_BURNED_WET : EF_BURNED;
    if (is_burning(self, found)) {
        phase = wet ? EF_BURNING_WET : EF_BURNING;
    } else if (is_unburned(found)) {
        phase = wet ? EF_UNBURNED_WET : EF_UNBURNED;
    } else if (isinf(found->arrival_s)) {
        phase = found->ground.fuel == ROCK ? EF_UNBURNABLE : EF_LINE;
    }
    return (ef_burn){
        .phase = phase, .arrival_s = found->arrival_s, .intensity_kw_m = found->intensity_kw_m};
}

static bool has_clear_way(const oracle *self, runner r) {
    if (r.over || !is_unburned(r.target)) {
        return false;
    }
    while (r.from < 1.0) {
        if (patch_on(self, &r, r.from, HAIR, HAIR)->shut ||
            (is_corner(r.step, r.to) && is_corner_shut(self, &r))) {
            return false;
        }
        r.from = r.to;
        r.to = next_stop(r.step, r.from);
    }
    return true;
}

bool oracle_can_grow(const oracle *self) {
    for (size_t i = 0; i < self->runners.count; i++) {
        if (has_clear_way(self, self->runners.items[i])) {
            return true;
        }
    }
    return false;
}
