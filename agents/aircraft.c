#include "agents/aircraft.h"

#include <stdlib.h>
#include <string.h>

#include "agents/flying.h"
#include "agents/shell.h"

static const shell_port PORTS[] = {
    {{"order", "emberfed.Order", false}, .input = true},
    {{"position", "emberfed.Position", false}, .input = false},
    {{"ffAction", "emberfed.FireFight", false}, .keeps_part = true},
    {{"report", "emberfed.AgentReport", false}, .input = false},
    {{"status", "emberfed.OrderStatus", false}, .input = false},
};

static ef_model *aircraft_new(const char *name, int index, const void *settings, ef_error *error) {
    return flying_new(name, index, settings, error);
}

static const shell_type AIRCRAFT = {PORTS, EF_COUNT(PORTS), aircraft_new};

static bool read_duration(const ef_setup *setup, const char *key, timing_duration *duration,
                          ef_error *error) {
    ef_interval seconds = ef_crisp(NAN);
    if (!ef_settings_interval(setup->settings, key, &seconds, error)) {
        return false;
    }
    if (!(seconds.low >= 0.0 && isfinite(seconds.high))) {
        return ef_bad_input(error, "%s: give a time of 0 or more", key);
    }
    *duration = timing_schedule(seconds, setup);
    return true;
}

static bool read_drop(flying_settings *self, json_t *given, ef_error *error) {
    flying_drop drop = {0};
    mission order = {
        .task = EMBERFED__TASK__TASK_DROP, .deadline_s = INFINITY, .escape = MISSION_NOWHERE};
    mission_fault fault;
    bool ok = ef_settings_unpack(given, error, "{s?F}", "time_s", &drop.time_s) &&
              mission_read_points(given, "path", &order.path, error) &&
              (mission_check(&order, &self->grid, true, 0.0, &fault) ||
               ef_bad_input(error, "%s", fault.detail));
    if (ok && order.path.items != NULL) {
        memcpy(drop.ends, order.path.items, sizeof drop.ends);
        ok = EF_PUSH(self->drops, drop) || ef_out_of_memory(error);
    }
    mission_free(&order);
    return ok;
}

static bool read_tactic(flying_settings *self, json_t *settings, ef_error *error) {
    const char *tactic = "";
    if (!ef_settings_unpack(settings, error, "{s:s}", "tactic", &tactic)) {
        return false;
    }
    self->managed = strcmp(tactic, "managed") == 0;
    if (!self->managed && strcmp(tactic, "drops") != 0) {
        return ef_bad_input(error, "tactic: \"%s\" is unknown; use managed or drops", tactic);
    }
    json_t *drops = self->managed ? NULL : json_object_get(settings, "drops");
    for (size_t i = 0; i < json_array_size(drops); i++) {
        if (!read_drop(self, json_array_get(drops, i), error)) {
            ef_error_prefix(error, "drops[%zu]", i);
            return false;
        }
    }
    return true;
}

static bool read_settings(flying_settings *self, const ef_setup *setup, ef_error *error) {
    json_t *settings = setup->settings;
    if (!ef_settings_grid(settings, &self->grid, error) ||
        !ef_settings_unpack(settings, error, "{s:F, s:F, s?F, s?I}", "x_m", &self->start.x_m, "y_m",
                            &self->start.y_m, "start_s", &self->start_s, "count", &self->count)) {
        return false;
    }
    self->start_s = fmax(self->start_s, setup->start_s);
    self->base = self->start;
    return ef_rate_read(settings, "speed_m_s", setup, &self->speed, error) &&
           (self->speed.m_s > 0.0 || ef_bad_input(error, "speed_m_s: give a speed above 0")) &&
           ef_drop_read(settings, &self->drop, error) &&
           mission_read_point(settings, "base", &self->base, error) &&
           mission_read_points(settings, "water", &self->water, error) &&
           read_duration(setup, "reload_s", &self->reload, error) &&
           (self->water.count == 0 || read_duration(setup, "refill_s", &self->refill, error)) &&
           read_tactic(self, settings, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    flying_settings settings = {.count = 1};
    ef_model *top = NULL;
    if (read_settings(&settings, setup, error)) {
        top = shell_new(&AIRCRAFT, setup->name, settings.count, &settings, error);
    }
    free(settings.water.items);
    free(settings.drops.items);
    return top;
}

const ef_kind tanker_kind = {"tanker", create};
const ef_kind helicopter_kind = {"helicopter", create};
