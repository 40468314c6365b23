#include "nodes/manager/roster.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_UNITS = 1000
};

/* What is supposed of a crew with rules until it has built some line. */
static const double FIRST_EFFORT = 2.0;

/* The weight of the latest cell in a crew's effort. */
static const double LEARNING_SHARE = 0.4;

static bool read_aircraft(unit *self, json_t *settings, ef_error *error) {
    ef_interval reload_s = ef_crisp(0.0);
    const char *key = json_object_get(settings, "water") != NULL ? "refill_s" : "reload_s";
    bool ok = ef_drop_read(settings, &self->drop, error) &&
              ef_settings_interval(settings, key, &reload_s, error);
    self->reload_s = reload_s.core_high;
    return ok;
}

static bool read_unit(unit *self, json_t *settings, const ef_setup *setup, ef_error *error) {
    ef_rate speed;
    if (!ef_rate_read(settings, "speed_m_s", setup, &speed, error)) {
        return false;
    }
    self->speed_m_s = self->flies ? speed.m_s : speed.m_s / speed.spread.high;
    self->effort = json_object_get(settings, "rules") != NULL ? FIRST_EFFORT : 1.0;
    self->working_since_s = self->cell_since_s = NAN;
    self->called_s = -INFINITY;
    self->recall_s = INFINITY;
    return (speed.m_s > 0.0 || ef_bad_input(error, "speed_m_s: give a speed above 0")) &&
           (self->flies ? read_aircraft(self, settings, error)
                        : ef_line_rates_read(settings, setup, &self->rates, error));
}

static bool read_entry(roster *self, json_t *entry, const ef_setup *setup, ef_error *error) {
    const char *name = NULL;
    const char *kind = NULL;
    json_t *settings = NULL;
    json_int_t count = 1;
    bool ok = ef_settings_unpack(entry, error, "{s:s, s:s, s:o !}", "name", &name, "kind", &kind,
                                 "settings", &settings) &&
              ef_settings_unpack(settings, error, "{s?I}", "count", &count);
    for (ef_part part = 0; ok && part < count; part++) {
        if (self->units.count == MOST_UNITS) {
            return ef_bad_input(error, "there are over %d agents; give fewer", MOST_UNITS);
        }
        unit added = {.federate = name, .part = part, .flies = strcmp(kind, "crew") != 0};
        if (!EF_PUSH(self->units, added)) {
            return ef_out_of_memory(error);
        }
        unit *last = &self->units.items[self->units.count - 1];
        last->name = count == 1 ? strdup(name) : ef_format("%s.%lld", name, (long long)part + 1);
        ok = (last->name != NULL || ef_out_of_memory(error)) &&
             read_unit(last, settings, setup, error);
    }
    return ok;
}

bool roster_open(roster *self, const ef_setup *setup, ef_error *error) {
    self->given = json_incref(json_object_get(setup->settings, "agents"));
    for (size_t i = 0; i < json_array_size(self->given); i++) {
        if (!read_entry(self, json_array_get(self->given, i), setup, error)) {
            ef_error_prefix(error, "agents[%zu]", i);
            return false;
        }
    }
    return true;
}

void roster_close(roster *self) {
    for (size_t i = 0; i < self->units.count; i++) {
        unit *each = &self->units.items[i];
        free(each->name);
        free(each->rates.by_fuel.items);
        free(each->job.items);
        free(each->way.items);
    }
    free(self->units.items);
    json_decref(self->given);
}

unit *roster_sender(const roster *self, const ef_message *message) {
    ef_part part = message->source_part == EF_WHOLE ? 0 : message->source_part;
    for (size_t i = 0; i < self->units.count; i++) {
        unit *each = &self->units.items[i];
        if (each->part == part && strcmp(each->federate, message->source) == 0) {
            return each;
        }
    }
    return NULL;
}

double unit_line_s(const unit *self, int32_t fuel, double length_m) {
    return self->effort * length_m / ef_line_rate(&self->rates, fuel).m_s;
}

void unit_drop_pieces(unit *self, size_t count) {
    if (count > 0) {
        self->job.count -= count;
        memmove(self->job.items, self->job.items + count, self->job.count * sizeof(piece));
        self->ordered -= count < self->ordered ? count : self->ordered;
    }
}

void unit_take_report(unit *self, const Emberfed__AgentReport *report, const ef_grid *map,
                      int32_t fuel, double now_s) {
    self->moves = report->activity != EMBERFED__ACTIVITY__ACTIVITY_WAITING;
    const Emberfed__Stretch *line = report->line;
    double took_s = now_s - self->working_since_s;
    if (line != NULL && line->length_m > map->cell_m / 2.0 && took_s > 0.0) {
        double overrun = took_s / unit_line_s(self, fuel, line->length_m);
        self->effort *= 1.0 + LEARNING_SHARE * (overrun - 1.0);
    }
    for (size_t i = 0; line != NULL && i < self->ordered; i++) {
        if (ef_distance_m(self->job.items[i].centre, ef_centre_of(map, line->cell)) <
            map->cell_m / 2.0) {
            unit_drop_pieces(self, i + 1);
            break;
        }
    }
    if (report->activity != EMBERFED__ACTIVITY__ACTIVITY_BUILDING_LINE) {
        self->working_since_s = NAN;
    } else if (line != NULL || isnan(self->working_since_s)) {
        self->working_since_s = now_s;
        self->way.count = 0;
    }
}
