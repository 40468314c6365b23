#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "nodes/recorder/places.h"
#include "nodes/recorder/results.h"

/* Enough digits for any figure here, and few enough that 0.09 stays 0.09. */
#define NUMBER_STYLE JSON_REAL_PRECISION(15)

static double rounded(double value) {
    return round(value * 100.0) / 100.0;
}

static json_t *own_members(const results *self) {
    const record *run = self->record;
    const cell_map *cells = &run->cells;
    size_t sizes = self->sizes.count;
    return json_pack("{s:s, s:s*, s:f, s:I, s:f, s:o, s:f, s:f, s:o, s:f, s:I, s:I, s:o}", "name",
                     self->settings->name, "start", self->settings->start, "simulated_s",
                     run->time_s, "burned_cells", (json_int_t)cells->burned_cells, "burned_ha",
                     cell_map_hectares(cells, cells->burned_cells), "perimeter_m",
                     sizes > 0 ? json_real(rounded(self->sizes.items[sizes - 1].perimeter_m))
                               : json_null(),
                     "max_flame_m", rounded(cells->most_flame_m), "max_intensity_kw_m",
                     rounded(cells->most_intensity_kw_m), "contained_s",
                     run->contained ? json_real(run->contained_s) : json_null(), "line_m",
                     rounded(agent_log_line_m(&run->agents, run->time_s)), "cell_crossings",
                     (json_int_t)agent_log_crossings(&run->agents, &cells->grid), "overrun_agents",
                     (json_int_t)agent_log_overrun(&run->agents), "close_calls",
                     agent_log_close_calls(&run->agents));
}

static bool add_bounds(const results *self, json_t *own) {
    const record *run = self->record;
    double hectares[ENVELOPE_FRONTS];
    for (size_t i = 0; i < ENVELOPE_FRONTS; i++) {
        hectares[i] =
            cell_map_hectares(&run->cells, run->envelope.layers[ENVELOPE_LATEST - i].count);
    }
    if (run->envelope.is_fuzzy && json_object_set_new(own, "burned_ha_range",
                                                      json_pack("[ffff]", hectares[0], hectares[1],
                                                                hectares[2], hectares[3])) != 0) {
        return false;
    }
    return json_object_set_new(own, "reached_edge", json_boolean(run->cells.reached_edge)) == 0 &&
           json_object_set_new(own, "places", places_to_json(self->settings->places, run)) == 0;
}

static const char *status_name(ef_status status) {
    if (status == EF_OK) {
        return "complete";
    }
    return status == EF_INTERRUPTED ? "interrupted" : "failed";
}

/* A message may hold a path that is not UTF-8, which JSON cannot. */
static json_t *message_to_json(const char *message) {
    json_t *string = json_string(message);
    return string != NULL ? string : json_string("a result file could not be written");
}

static bool merge(json_t *summary, json_t *own, const ef_ending *ending, const char *failure) {
    json_t *given = json_loads(ending->summary != NULL ? ending->summary : "{}", 0, NULL);
    bool ok = (!json_is_object(given) || json_object_update(summary, given) == 0) &&
              json_object_update(summary, own) == 0;
    json_decref(given);
    if (ok && failure != NULL && json_object_get(summary, "error") == NULL) {
        ok = json_object_set_new(summary, "status", json_string("failed")) == 0 &&
             json_object_set_new(summary, "error", message_to_json(failure)) == 0;
    }
    return ok;
}

/* Adds to `own`, which may be NULL. */
static json_t *summarise(const results *self, json_t *own, const ef_ending *ending,
                         const char *failure) {
    json_t *summary =
        json_pack("{s:i, s:s}", "format", RESULTS_FORMAT, "status", status_name(ending->status));
    bool ok = own != NULL && summary != NULL && add_bounds(self, own) &&
              merge(summary, own, ending, failure);
    if (!ok) {
        json_decref(summary);
        return NULL;
    }
    return summary;
}

json_t *results_summary(const results *self, const ef_ending *ending, const char *failure) {
    json_t *own = own_members(self);
    json_t *summary = summarise(self, own, ending, failure);
    json_decref(own);
    return summary;
}

bool results_write_summary(results *self, const ef_ending *ending, const char *failure,
                           ef_error *error) {
    json_t *own = own_members(self);
    json_t *summary = summarise(self, own, ending, failure);
    bool ok = summary != NULL;
    char *report = ok ? json_dumps(own, NUMBER_STYLE) : NULL;
    char *text = ok ? json_dumps(summary, JSON_INDENT(2) | NUMBER_STYLE) : NULL;
    ok = (report != NULL && text != NULL) || ef_out_of_memory(error);
    if (ok) {
        ef_report(self->context, report);
        size_t length = strlen(text);
        text[length] = '\n';
        ok = ef_write_file(self->settings->folder, "summary.json", text, length + 1, error);
    }
    free(text);
    free(report);
    json_decref(summary);
    json_decref(own);
    return ok;
}
