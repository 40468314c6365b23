#include "agents/crew_settings.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "agents/timing.h"

static const double DEFAULT_ATTACK_MIN_S = 60.0;
static const double DEFAULT_ATTACK_MAX_S = 180.0;
static const double DEFAULT_MARGIN_S = 180.0;

/* A cell or a step must be this many times the least that coordinates or the clock can show. */
static const double LEAST_GRAINS = 1024.0;

static const struct {
    const char *name;
    Emberfed__Task task;
} TACTICS[] = {
    {"direct", EMBERFED__TASK__TASK_ATTACK},
    {"parallel", EMBERFED__TASK__TASK_ATTACK},
    {"line", EMBERFED__TASK__TASK_LINE},
    {"managed", EMBERFED__TASK__TASK_UNSPECIFIED},
};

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
    if (self->patrol.speed.m_s * least_s > moving->grid.cell_m) {
        return ef_bad_input(error, "speed_m_s: %g m/s crosses a cell in no time; lower it",
                            self->patrol.speed.m_s);
    }
    return true;
}

static bool read_patrol(crew_settings *self, const ef_setup *setup, ef_error *error) {
    patrol_settings *patrol = &self->patrol;
    ef_interval attack_s = ef_crisp(NAN);
    if (!ef_settings_unpack(setup->settings, error, "{s?F, s?F, s?F}", "heading_deg",
                            &patrol->heading_deg, "attack_min_s", &patrol->attack_min_s,
                            "attack_max_s", &patrol->attack_max_s) ||
        !ef_settings_interval(setup->settings, "attack_s", &attack_s, error)) {
        return false;
    }
    if (!isnan(attack_s.low)) {
        timing_duration attack = timing_schedule(attack_s, setup);
        patrol->attack_min_s = patrol->attack_max_s = attack.scheduled_s;
        patrol->attack_spread = attack.spread;
    }
    if (attack_s.low < 0.0 || patrol->attack_min_s < 0.0 ||
        patrol->attack_max_s < patrol->attack_min_s || patrol->attack_max_s == 0.0) {
        return ef_bad_input(error,
                            "attack_min_s, attack_max_s: an attack cannot take from %g to %g s; "
                            "give a rising range of times above 0",
                            patrol->attack_min_s, patrol->attack_max_s);
    }
    patrol->fuzzy = self->moving.fuzzy =
        !ef_interval_is_crisp(patrol->speed.spread) || !ef_interval_is_crisp(patrol->attack_spread);
    return true;
}

static bool check_rates(crew_settings *self, ef_error *error) {
    const ef_line_rates *rates = &self->line_rates;
    self->moving.fuzzy = !ef_interval_is_crisp(self->line.speed.spread);
    for (size_t i = 0; i <= rates->by_fuel.count; i++) {
        ef_rate rate = i < rates->by_fuel.count ? rates->by_fuel.items[i].rate : rates->other;
        self->moving.fuzzy |= !ef_interval_is_crisp(rate.spread);
        if (rate.m_s == 0.0 || self->line.speed.m_s == 0.0) {
            return ef_bad_input(error, "a crew that builds line needs a speed and line rates "
                                       "above 0");
        }
    }
    return true;
}

static bool read_standing_order(line_crew_settings *line, json_t *settings, ef_error *error) {
    mission *order = &line->standing;
    const char *turn = NULL;
    if (!ef_settings_unpack(settings, error, "{s?s, s?F}", "turn", &turn, "offset_m",
                            &order->offset_m) ||
        !mission_read_points(settings, "path", &order->path, error) ||
        !mission_read_point(settings, "escape", &order->escape, error) ||
        !mission_read_point(settings, "fire", &line->fire, error)) {
        return false;
    }
    line->turns_both_ways = turn == NULL;
    order->anticlockwise = turn != NULL && strcmp(turn, "anticlockwise") == 0;
    if (turn != NULL && !order->anticlockwise && strcmp(turn, "clockwise") != 0) {
        return ef_bad_input(error, "turn: \"%s\" is unknown; use clockwise or anticlockwise", turn);
    }
    return true;
}

static bool read_line_crew(crew_settings *self, json_t *settings, const char *tactic,
                           ef_error *error) {
    size_t row = 0;
    while (row < EF_COUNT(TACTICS) && strcmp(TACTICS[row].name, tactic) != 0) {
        row++;
    }
    if (row == EF_COUNT(TACTICS)) {
        return ef_bad_input(
            error, "tactic: \"%s\" is unknown; use patrol, direct, parallel, line or managed",
            tactic);
    }
    line_crew_settings *line = &self->line;
    *line = (line_crew_settings){
        .grid = self->moving.grid,
        .count = self->count,
        .speed = self->patrol.speed,
        .line_rates = &self->line_rates,
        .rules = self->patrol.rules,
        .margin_s = DEFAULT_MARGIN_S,
        .fire = MISSION_NOWHERE,
        .standing = {.task = TACTICS[row].task, .deadline_s = INFINITY, .escape = MISSION_NOWHERE}};
    if (!read_standing_order(line, settings, error)) {
        return false;
    }
    line->sight_m = ef_usual_sight_m(line->grid.cell_m, line->standing.offset_m);
    if (!ef_settings_unpack(settings, error, "{s?F, s?F}", "sight_m", &line->sight_m, "margin_s",
                            &line->margin_s)) {
        return false;
    }
    self->moving.radius_m = line->sight_m;
    return check_rates(self, error) && line_crew_check(line, error);
}

bool crew_settings_read(crew_settings *self, const ef_setup *setup, ef_error *error) {
    *self = (crew_settings){.count = 1,
                            .seed = setup->seed,
                            .patrol = {.line_rates = &self->line_rates,
                                       .heading_deg = NAN,
                                       .attack_min_s = DEFAULT_ATTACK_MIN_S,
                                       .attack_max_s = DEFAULT_ATTACK_MAX_S,
                                       .attack_spread = ef_crisp(1.0)}};
    moving_settings *moving = &self->moving;
    const char *tactic = "patrol";
    const char *movement = "event";
    json_t *settings = setup->settings;
    bool read = ef_settings_grid(settings, &moving->grid, error) &&
                ef_settings_unpack(settings, error, "{s:F, s:F, s?F, s?s, s?F}", "x_m",
                                   &moving->x_m, "y_m", &moving->y_m, "start_s", &moving->start_s,
                                   "movement", &movement, "step_s", &moving->step_s) &&
                ef_settings_unpack(settings, error, "{s?I, s?s, s?s}", "count", &self->count,
                                   "tactic", &tactic, "rules", &self->patrol.rules) &&
                ef_rate_read(settings, "speed_m_s", setup, &self->patrol.speed, error) &&
                ef_line_rates_read(settings, setup, &self->line_rates, error);
    moving->start_s = fmax(moving->start_s, setup->start_s);
    self->patrols = strcmp(tactic, "patrol") == 0;
    return read &&
           (self->patrols ? read_patrol(self, setup, error)
                          : read_line_crew(self, settings, tactic, error)) &&
           check_movement(self, movement, setup->end_s, error);
}

void crew_settings_free(crew_settings *self) {
    free(self->line_rates.by_fuel.items);
    mission_free(&self->line.standing);
}
