#include "agents/crew_settings.h"

#include <float.h>
#include <string.h>

enum {
    COUNT_LIMIT = 100000
};

static const double DEFAULT_ATTACK_MIN_S = 60.0;
static const double DEFAULT_ATTACK_MAX_S = 180.0;

/* A cell or a step must be this many times the least that coordinates or the clock can show. */
static const double LEAST_GRAINS = 1024.0;

static bool read_rate(const ef_setup *setup, const char *key, double *rate_m_s, ef_error *error) {
    ef_interval rate = ef_crisp(NAN);
    if (!ef_settings_interval(setup->settings, key, &rate, error)) {
        return false;
    }
    if (!(rate.low >= 0.0 && isfinite(rate.high))) {
        return ef_bad_input(error, "%s: give a speed of 0 or more", key);
    }
    *rate_m_s = ef_interval_defuzzify(rate, setup->defuzzifier, setup->confidence);
    return true;
}

static bool check_movement(crew_settings *self, const char *movement, double end_s,
                           ef_error *error) {
    moving_settings *moving = &self->moving;
    double least_s = LEAST_GRAINS * DBL_EPSILON * (isfinite(end_s) ? fmax(end_s, 1.0) : 1.0);
    if (strcmp(movement, "event") == 0) {
        moving->step_s = 0.0;
    } else if (strcmp(movement, "time") != 0) {
        return ef_bad_input(error, "movement: \"%s\" is unknown; use event or time", movement);
    } else if (moving->step_s < least_s) {
        return ef_bad_input(error, "step_s: %g s would not move the clock; give a longer step",
                            moving->step_s);
    }
    if (moving->grid.cell_m < LEAST_GRAINS * track_grain_m(&moving->grid)) {
        return ef_bad_input(error,
                            "grid: cells of %g m cannot be told apart this far from (0, 0); "
                            "use a projection with a nearer origin",
                            moving->grid.cell_m);
    }
    if (self->patrol.speed_m_s * least_s > moving->grid.cell_m) {
        return ef_bad_input(error, "speed_m_s: %g m/s crosses a cell in no time; lower it",
                            self->patrol.speed_m_s);
    }
    return true;
}

static bool check_crew(const crew_settings *self, const char *tactic, ef_error *error) {
    const patrol_settings *patrol = &self->patrol;
    if (self->count < 1 || self->count > COUNT_LIMIT) {
        return ef_bad_input(error, "count: give from 1 to %d crews", COUNT_LIMIT);
    }
    if (strcmp(tactic, "patrol") != 0) {
        return ef_bad_input(error, "tactic: \"%s\" is unknown; use patrol", tactic);
    }
    if (patrol->attack_min_s < 0.0 || patrol->attack_max_s < patrol->attack_min_s ||
        patrol->attack_max_s == 0.0) {
        return ef_bad_input(error,
                            "attack_min_s, attack_max_s: an attack cannot take from %g to %g s; "
                            "give a rising range of times above 0",
                            patrol->attack_min_s, patrol->attack_max_s);
    }
    return true;
}

bool crew_settings_read(crew_settings *self, const ef_setup *setup, ef_error *error) {
    *self = (crew_settings){.count = 1,
                            .patrol = {.heading_deg = NAN,
                                       .attack_min_s = DEFAULT_ATTACK_MIN_S,
                                       .attack_max_s = DEFAULT_ATTACK_MAX_S}};
    moving_settings *moving = &self->moving;
    patrol_settings *patrol = &self->patrol;
    const char *tactic = "patrol";
    const char *movement = "event";
    json_t *settings = setup->settings;
    bool read =
        ef_settings_grid(settings, &moving->grid, error) &&
        ef_settings_unpack(settings, error, "{s:F, s:F, s?F, s?s, s?F}", "x_m", &moving->x_m, "y_m",
                           &moving->y_m, "start_s", &moving->start_s, "movement", &movement,
                           "step_s", &moving->step_s) &&
        ef_settings_unpack(settings, error, "{s?I, s?s, s?F, s?F, s?F, s?s}", "count", &self->count,
                           "tactic", &tactic, "heading_deg", &patrol->heading_deg, "attack_min_s",
                           &patrol->attack_min_s, "attack_max_s", &patrol->attack_max_s, "rules",
                           &patrol->rules) &&
        read_rate(setup, "speed_m_s", &patrol->speed_m_s, error) &&
        read_rate(setup, "line_rate_m_s", &patrol->line_rate_m_s, error);
    moving->start_s = fmax(moving->start_s, setup->start_s);
    return read && check_crew(self, tactic, error) &&
           check_movement(self, movement, setup->end_s, error);
}
