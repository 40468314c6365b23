#include "nodes/recorder/recorder.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emberfed/files.h"
#include "emberfed/payload.h"
#include "emberfed/units.h"
#include "nodes/recorder/places.h"
#include "nodes/recorder/report.h"

enum {
    CELLS,
    WEATHER,
    POSITION,
    REPORT,
    ORDER,
    STATUS,
    CLOSE_CALL,
};

static const ef_port inputs[] = {
    [CELLS] = {"cells", "emberfed.CellBatch", false},
    [WEATHER] = {"weather", "emberfed.Weather", false},
    [POSITION] = {"position", "emberfed.Position", false},
    [REPORT] = {"report", "emberfed.AgentReport", false},
    [ORDER] = {"order", "emberfed.Order", false},
    [STATUS] = {"status", "emberfed.OrderStatus", false},
    [CLOSE_CALL] = {"closeCall", "emberfed.CloseCall", false},
};

static const double most_perimeters = 1e6;
static const double usual_save_s = 10.0;
static const double tile_cost_s = 0.004;   /* a cautious guess, for tiles not yet timed in a save */
static const double waits_per_save = 19.0; /* so saving takes a twentieth of the wall time */

typedef struct {
    json_t *given; /* owns the settings' text */
    char *folder;
    char *about;
    results_settings settings;
    record record;
    live_report live;

    /* Wall time decides only when rasters are saved on the way, never what the results are. */
    double save_s;
    double saved_at_s;
    double save_cost_s;
    size_t saved_tiles;
} recorder;

static double wall_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool save_if_due(recorder *self, ef_context *context, ef_error *error) {
    size_t tiles = self->record.cells.tile_count;
    double cost_s = self->save_cost_s + (double)(tiles - self->saved_tiles) * tile_cost_s;
    double began_s = wall_s();
    if (tiles == 0 || began_s - self->saved_at_s < fmax(self->save_s, waits_per_save * cost_s)) {
        return true;
    }
    results files = {.settings = &self->settings, .record = &self->record, .context = context};
    bool ok = ef_make_folder(self->folder, error) && results_write_rasters(&files, error);
    self->saved_at_s = wall_s();
    self->save_cost_s = self->saved_at_s - began_s;
    self->saved_tiles = tiles;
    return ok;
}

static const char *agent_name(const char *stated, const ef_message *message) {
    return stated[0] != '\0' ? stated : message->source;
}

static bool take(record *run, const ef_message *message, const void *payload, double now_s,
                 ef_error *error) {
    if (message->port == CELLS) {
        return record_add_batch(run, payload, error);
    }
    if (message->port == WEATHER) {
        const Emberfed__Weather *weather = payload;
        record_wind wind = {now_s, ef_interval_from_wire(weather->wind_speed_m_s),
                            ef_interval_from_wire(weather->wind_from_deg),
                            ef_interval_from_wire(weather->dead_1h_percent),
                            weather->wind_grid != NULL};
        return EF_PUSH(run->winds, wind) || ef_out_of_memory(error);
    }
    if (message->port == POSITION) {
        const Emberfed__Position *position = payload;
        return agent_log_add_fix(&run->agents, agent_name(position->agent, message),
                                 (agent_fix){now_s, position->x_m, position->y_m}, error);
    }
    if (message->port == ORDER) {
        return order_log_add(&run->orders, payload, now_s) || ef_out_of_memory(error);
    }
    if (message->port == STATUS) {
        return order_log_add_status(&run->orders, payload, now_s) || ef_out_of_memory(error);
    }
    if (message->port == CLOSE_CALL) {
        return agent_log_add_close_call(&run->agents, now_s, payload, error);
    }
    const Emberfed__AgentReport *report = payload;
    return agent_log_add_report(&run->agents, agent_name(report->agent, message), now_s, report,
                                error);
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    static const ProtobufCMessageDescriptor *const types[] = {
        [CELLS] = &emberfed__cell_batch__descriptor,
        [WEATHER] = &emberfed__weather__descriptor,
        [POSITION] = &emberfed__position__descriptor,
        [REPORT] = &emberfed__agent_report__descriptor,
        [ORDER] = &emberfed__order__descriptor,
        [STATUS] = &emberfed__order_status__descriptor,
        [CLOSE_CALL] = &emberfed__close_call__descriptor,
    };
    (void)elapsed_s;
    recorder *self = state;
    ef_error *error = ef_context_error(context);
    double closed_s = self->record.time_s;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        const void *payload = ef_read_payload(context, message, types[message->port]);
        if (payload == NULL) {
            return;
        }
        if (!take(&self->record, message, payload, ef_now_s(context), error)) {
            ef_error_prefix(error, "%s from %s", inputs[message->port].name, message->source);
            return;
        }
        if (message->port == CELLS) {
            ef_keep_alive(context);
        }
    }
    if (self->record.time_s > closed_s) {
        live_report_update(&self->live,
                           &(results){.settings = &self->settings, .record = &self->record});
        save_if_due(self, context, error);
    }
}

static ef_advance time_advance(const void *state) {
    (void)state;
    return ef_never();
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    recorder *self = state;
    double closed_s = self->record.time_s;
    record_end(&self->record,
               ending->status == EF_OK ? fmax(ending->simulated_s, closed_s) : closed_s);
    results files = {.settings = &self->settings, .record = &self->record, .context = context};
    ef_error error = {0};
    if (!results_write_all(&files, ending, &error)) {
        *ef_context_error(context) = error;
    }
}

static void free_recorder(void *state) {
    recorder *self = state;
    ef_watch_free(self->live.watch);
    record_free(&self->record);
    ef_projection_free(self->settings.to_lon_lat);
    json_decref(self->given);
    free(self->folder);
    free(self->about);
    free(self);
}

static const ef_atomic_type recorder_type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .time_advance = time_advance,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = free_recorder,
};

static bool configure(recorder *self, const ef_setup *setup, ef_error *error) {
    results_settings *settings = &self->settings;
    if (setup->out_folder == NULL) {
        return ef_bad_input(error, "there is no folder for the results");
    }
    self->given = json_incref(setup->settings);
    self->folder = strdup(setup->out_folder);
    self->about = strdup(setup->about != NULL ? setup->about : "");
    if (self->folder == NULL || self->about == NULL) {
        return ef_out_of_memory(error);
    }
    *settings = (results_settings){.folder = self->folder, .name = "", .projection = ""};
    ef_grid grid;
    if (!ef_settings_grid(self->given, &grid, error) ||
        !ef_settings_unpack(self->given, error, "{s?s, s?s, s?s, s:F, s?F}", "name",
                            &settings->name, "start", &settings->start, "projection",
                            &settings->projection, "perimeter_s", &settings->perimeter_s, "save_s",
                            &self->save_s)) {
        return false;
    }
    if (!(settings->perimeter_s > 0.0 && setup->end_s / settings->perimeter_s <= most_perimeters)) {
        return ef_bad_input(
            error, "perimeter_s is %g; it must be above 0, and give at most %.0f perimeters",
            settings->perimeter_s, most_perimeters);
    }
    if (settings->start != NULL &&
        !ef_date_parse(settings->start, &settings->start_epoch_s, error)) {
        ef_error_prefix(error, "start");
        return false;
    }
    if (settings->projection[0] != '\0') {
        settings->to_lon_lat = ef_projection_new(settings->projection, EF_TO_LON_LAT, error);
        if (settings->to_lon_lat == NULL) {
            return false;
        }
    }
    settings->places = json_object_get(self->given, "places");
    settings->landscape = json_object_get(self->given, "landscape");
    settings->about = self->about;
    return places_check(settings->places, &grid, error) &&
           cell_map_init(&self->record.cells, &grid, error) &&
           live_report_start(&self->live, &(results){.settings = settings, .record = &self->record},
                             error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    recorder *self = malloc(sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (recorder){.save_s = usual_save_s, .saved_at_s = wall_s()};
    if (!configure(self, setup, error)) {
        free_recorder(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &recorder_type, self, error);
}

const ef_kind recorder_kind = {"recorder", create};
