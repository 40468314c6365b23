/*   AWAY --start--> STANDING <--speed 0-- TELLING --speed--> WALKING --border or step--> WALKING
 *
 * A course leads from STANDING or WALKING to TELLING, which takes no time. A leg is WALKING
 * until its end, even if it goes nowhere. */
#include "agents/moving.h"

#include <stdlib.h>
#include <string.h>

#include "agents/timing.h"
#include "emberfed/payload.h"
#include "fire.pb-c.h"

enum {
    POSITION,
    FIX
};

static const ef_port INPUTS[] = {{"course", MOVING_COURSE_TYPE, false}};
static const ef_port OUTPUTS[] = {
    [POSITION] = {"position", "emberfed.Position", false},
    [FIX] = {"fix", MOVING_FIX_TYPE, false},
};

typedef enum {
    AWAY,
    STANDING,
    TELLING,
    WALKING,
} moving_phase;

typedef struct {
    moving_phase phase;
    bool query;
    moving_settings settings;
    moving_course course;
    double now_s;
    double leg_ends_s; /* INFINITY with no leg under way */
    bool arrives;      /* at the next event */
    uint64_t steps;    /* taken on this leg */
    track present;
    track coming; /* at the next event */
    track_point told;
    double told_s;
    char agent[];
} moving;

static double next_step_s(const moving *self) {
    if (self->settings.step_s == 0.0 || self->present.speed_m_s == 0.0) {
        return INFINITY;
    }
    return self->present.began_s + (double)(self->steps + 1) * self->settings.step_s;
}

static void walk_on(moving *self) {
    self->phase = WALKING;
    self->coming = self->present;
    double step_s = next_step_s(self);
    double border_s = track_border_s(&self->present);
    self->arrives = self->leg_ends_s < INFINITY && self->leg_ends_s <= fmin(border_s, step_s);
    if (self->arrives) {
        const track *from = &self->present;
        ef_point to = self->course.to;
        (void)track_start(&self->coming, &from->grid, from->borders, to.x_m, to.y_m,
                          self->leg_ends_s);
        self->query = true;
    } else if (border_s <= step_s) {
        track_cross(&self->coming);
    } else {
        track_advance(&self->coming, step_s);
    }
}

/* A fuzzy speed blurs when the agent comes to each point, and never the point. */
static ef_advance time_advance(const void *state) {
    const moving *self = state;
    if (self->phase == STANDING) {
        return ef_never();
    }
    if (self->phase == AWAY || !self->settings.fuzzy) {
        return ef_at(self->coming.time_s);
    }
    return ef_after_fuzzy(
        timing_spread(self->course.spread, fmax(self->coming.time_s - self->now_s, 0.0)));
}

static bool is_news(const moving *self) {
    const track_point *point = &self->coming.point;
    return self->coming.time_s != self->told_s || point->x_m != self->told.x_m ||
           point->y_m != self->told.y_m;
}

static void output(const void *state, ef_context *context) {
    const moving *self = state;
    bool halted = self->leg_ends_s < INFINITY ? self->arrives : self->coming.speed_m_s == 0.0;
    moving_fix fix = {self->coming.point, halted, self->course.leg};
    ef_send(context, FIX, EF_WHOLE, &fix, sizeof fix);
    if (self->query || is_news(self)) {
        Emberfed__Position position = EMBERFED__POSITION__INIT;
        position.agent = (char *)self->agent;
        position.x_m = fix.point.x_m;
        position.y_m = fix.point.y_m;
        position.radius_m = self->settings.radius_m;
        position.query = self->query;
        ef_send_payload(context, POSITION, EF_WHOLE, &position.base);
    }
}

static void delta_int(void *state, ef_context *context) {
    moving *self = state;
    if (self->phase == WALKING && self->coming.time_s >= next_step_s(self)) {
        self->steps++;
    }
    self->present = self->coming;
    self->told = self->present.point;
    self->told_s = self->now_s = ef_now_s(context);
    self->leg_ends_s = self->arrives ? INFINITY : self->leg_ends_s;
    self->query = false;
    if (self->present.speed_m_s > 0.0 || self->leg_ends_s < INFINITY) {
        walk_on(self);
    } else {
        self->phase = STANDING;
    }
}

static void take_course(moving *self) {
    moving_course *course = &self->course;
    self->leg_ends_s = INFINITY;
    if (course->leg != 0) {
        double east_m = course->to.x_m - self->present.point.x_m;
        double north_m = course->to.y_m - self->present.point.y_m;
        self->leg_ends_s = self->now_s + course->duration_s;
        course->speed_m_s =
            course->duration_s > 0.0 ? hypot(east_m, north_m) / course->duration_s : 0.0;
        course->heading_deg = atan2(east_m, north_m) / EF_RAD_PER_DEG;
        course->turns = true;
    }
    track_set_speed(&self->present, course->speed_m_s);
    if (course->turns) {
        track_set_heading(&self->present, course->heading_deg);
    }
    self->query = self->query || course->query;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    moving *self = state;
    if (self->phase == AWAY) {
        ef_error_set(ef_context_error(context), EF_FAILED, "%s got a course before its start",
                     self->agent);
        return;
    }
    self->now_s = ef_now_s(context);
    track_advance(&self->present, self->now_s);
    self->query = self->query && self->phase == TELLING;
    for (size_t i = 0; i < bag->count; i++) {
        memcpy(&self->course, bag->messages[i].payload, sizeof self->course);
        take_course(self);
    }
    self->arrives = false;
    self->steps = 0;
    self->coming = self->present;
    self->phase = TELLING;
}

static const ef_atomic_type TYPE = {
    .inputs = INPUTS,
    .input_count = EF_COUNT(INPUTS),
    .outputs = OUTPUTS,
    .output_count = EF_COUNT(OUTPUTS),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = free,
};

ef_model *moving_new(const char *agent, const moving_settings *settings, ef_error *error) {
    track start;
    track_borders borders = settings->step_s > 0.0 ? TRACK_MAP_EDGES : TRACK_CELL_BORDERS;
    if (!track_start(&start, &settings->grid, borders, settings->x_m, settings->y_m,
                     settings->start_s)) {
        ef_error_set(error, EF_BAD_INPUT, "%s starts at (%.10g, %.10g), off the map; move it on",
                     agent, settings->x_m, settings->y_m);
        return NULL;
    }
    size_t name_size = strlen(agent) + 1;
    moving *self = malloc(sizeof *self + name_size);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (moving){.phase = AWAY,
                     .settings = *settings,
                     .leg_ends_s = INFINITY,
                     .present = start,
                     .coming = start,
                     .told_s = -INFINITY};
    memcpy(self->agent, agent, name_size);
    return ef_atomic_new("moving", &TYPE, self, error);
}
