#include "nodes/recorder/report.h"

#include <math.h>
#include <time.h>

enum {
    LINE_SAMPLES = 96,
    MOST_WINDS = 2000,
    LIVE_CELLS = 250000,
};

static const double least_wait_s = 0.1;
static const double waits_per_snapshot = 99.0; /* so snapshots take a hundredth of the wall time */

static float arrival_at(void *cells, int32_t column, int32_t row) {
    return cell_map_arrival_s(cells, column, row);
}

static float flame_at(void *cells, int32_t column, int32_t row) {
    const cell_tile *tile = cell_map_tile(cells, column / EF_TILE_SIDE, row / EF_TILE_SIDE);
    return tile != NULL ? tile->flame_m[row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE]
                        : EF_NODATA;
}

static float front_at(void *front, int32_t column, int32_t row) {
    return layer_at(front, column, row);
}

static void include_tile(ef_window *extent, const float *times_s, int32_t column, int32_t row) {
    for (int32_t line = 0; times_s != NULL && line < EF_TILE_SIDE;
         line++, times_s += EF_TILE_SIDE) {
        int32_t first = 0;
        int32_t last = EF_TILE_SIDE - 1;
        while (first <= last && times_s[first] < 0.0F) {
            first++;
        }
        while (last > first && times_s[last] < 0.0F) {
            last--;
        }
        if (first <= last) {
            ef_window_include(extent, column * EF_TILE_SIDE + first, row * EF_TILE_SIDE + line);
            ef_window_include(extent, column * EF_TILE_SIDE + last, row * EF_TILE_SIDE + line);
        }
    }
}

static ef_window fire_extent(const record *run) {
    ef_window extent = {0};
    for (int32_t row = 0; row < run->cells.tile_rows; row++) {
        for (int32_t column = 0; column < run->cells.tile_columns; column++) {
            const cell_tile *tile = cell_map_tile(&run->cells, column, row);
            include_tile(&extent, tile != NULL ? tile->arrival_s : NULL, column, row);
            if (run->envelope.is_fuzzy) {
                const layer *earliest = &run->envelope.layers[ENVELOPE_EARLIEST];
                include_tile(&extent, layer_tile(earliest, column, row), column, row);
            }
        }
    }
    return extent;
}

static bool add_layers(ef_page *page, const record *run, ef_error *error) {
    void *cells = (void *)&run->cells;
    layer *fronts = (layer *)run->envelope.layers;
    return ef_page_sample(page, EF_PAGE_ARRIVAL, arrival_at, cells, error) &&
           ef_page_sample(page, EF_PAGE_FLAME, flame_at, cells, error) &&
           (!run->envelope.is_fuzzy ||
            (ef_page_sample(page, EF_PAGE_EARLIEST, front_at, fronts + ENVELOPE_EARLIEST, error) &&
             ef_page_sample(page, EF_PAGE_LATEST, front_at, fronts + ENVELOPE_LATEST, error)));
}

/* Takes over `row`. NULL, with the list freed, if memory ran out. */
static json_t *with_row(json_t *rows, json_t *row) {
    if (json_array_append_new(rows, row) == 0) {
        return rows;
    }
    json_decref(rows);
    return NULL;
}

static bool has_wind_grids(const record *run) {
    bool any = false;
    for (size_t i = 0; i < run->winds.count; i++) {
        any |= run->winds.items[i].is_mean;
    }
    return any;
}

static json_t *weather_rows(const record *run) {
    const double km_h = 3.6;
    json_t *rows = json_array();
    size_t stride = run->winds.count / MOST_WINDS + 1;
    for (size_t i = 0; i < run->winds.count; i += stride) {
        const record_wind *wind = &run->winds.items[i];
        if (i > 0 && wind->time_s >= run->time_s) {
            break; /* it never acted on the fire */
        }
        const ef_interval spans[] = {wind->speed_m_s, wind->from_deg, wind->dead_1h_percent};
        double row[1 + 3 * EF_COUNT(spans)] = {wind->time_s};
        for (size_t j = 0; j < EF_COUNT(spans); j++) {
            double scale = j == 0 ? km_h : 1.0;
            row[3 * j + 1] = scale * spans[j].low;
            row[3 * j + 2] = scale * (spans[j].core_low + spans[j].core_high) / 2.0;
            row[3 * j + 3] = scale * spans[j].high;
        }
        rows = with_row(rows, report_row(row, EF_COUNT(row)));
    }
    return rows;
}

static json_t *line_rows(const record *run) {
    json_t *rows = json_array();
    for (int i = 0; i <= LINE_SAMPLES; i++) {
        double time_s = run->time_s * ((double)i / LINE_SAMPLES);
        rows = with_row(rows,
                        report_row((double[]){time_s, agent_log_line_m(&run->agents, time_s)}, 2));
    }
    return rows;
}

/* Degrees clockwise from the top of the map, in its middle; null without a projection. */
static json_t *true_north(const ef_page *page, ef_projection *to_lon_lat) {
    const double along_m = 100.0;
    const ef_grid *grid = &page->grid;
    double x_m = grid->west_m + (page->window.column + page->window.columns / 2.0) * grid->cell_m;
    double y_m = grid->north_m - (page->window.row + page->window.rows / 2.0) * grid->cell_m;
    double x[] = {x_m, x_m + along_m, x_m};
    double y[] = {y_m, y_m, y_m + along_m};
    if (to_lon_lat == NULL || !ef_projection_apply(to_lon_lat, x, y, 3, &(ef_error){0})) {
        return json_null();
    }
    /* The way in which the longitude does not change. */
    double north_rad = atan2(-remainder(x[2] - x[0], 360.0), remainder(x[1] - x[0], 360.0));
    return isfinite(north_rad) ? json_real(round(north_rad / EF_RAD_PER_DEG)) : json_null();
}

ef_page *report_page_new(const results *run, json_t *summary, size_t most_cells, ef_error *error) {
    const record *kept = run->record;
    ef_page *page = ef_page_new("fire", summary, run->settings->about, error);
    json_decref(summary);
    if (page == NULL) {
        return NULL;
    }
    ef_page_frame(page, &kept->cells.grid, fire_extent(kept), kept->time_s, most_cells);
    char date[RESULTS_DATE_SIZE];
    if (add_layers(page, kept, error) && ef_page_add_places(page, run->settings->places, error) &&
        ef_page_put(page, "agents", report_agents(kept), error) &&
        ef_page_put(page, "weather", weather_rows(kept), error) &&
        ef_page_put(page, "wind_grids", json_boolean(has_wind_grids(kept)), error) &&
        ef_page_put(page, "line", line_rows(kept), error) &&
        ef_page_put(page, "north_deg", true_north(page, run->settings->to_lon_lat), error) &&
        (!results_date(run, 0.0, date) || ef_page_put(page, "start", json_string(date), error))) {
        return page;
    }
    ef_page_free(page);
    return NULL;
}

static void keep_alive(void *context) {
    ef_keep_alive(context);
}

bool results_write_report(results *self, const ef_ending *ending, const char *failure,
                          ef_error *error) {
    const char *folder = self->settings->folder;
    ef_keep_alive(self->context);
    ef_page *page =
        report_page_new(self, results_summary(self, ending, failure), EF_PAGE_CELLS, error);
    ef_page_ground ground = {.settings = self->settings->landscape,
                             .on_main_thread = true,
                             .on_row = keep_alive,
                             .data = self->context};
    bool ok = page != NULL && ef_page_add_ground(page, &ground, error) &&
              ef_page_attach(page, folder, "orders.csv", error);
    ef_keep_alive(self->context);
    ok = ok && ef_page_write(page, folder, error);
    ef_landscape_free(ground.opened);
    ef_page_free(page);
    return ok;
}

static ef_page *snapshot(const results *run, ef_error *error) {
    json_t *summary = results_summary(run, &(ef_ending){0}, NULL);
    if (json_object_set_new(summary, "status", json_string("running")) != 0) {
        json_decref(summary);
        summary = NULL;
    }
    return report_page_new(run, summary, LIVE_CELLS, error);
}

bool live_report_start(live_report *self, const results *run, ef_error *error) {
    const results_settings *settings = run->settings;
    json_t *about = json_loads(settings->about != NULL ? settings->about : "", 0, NULL);
    const char *address = json_string_value(json_object_get(about, "watch"));
    ef_page *first = address != NULL ? snapshot(run, error) : NULL;
    if (first != NULL) {
        self->watch = ef_watch_new(address, first, settings->landscape, settings->folder, error);
    }
    json_decref(about);
    return address == NULL || self->watch != NULL;
}

static double clock_s(clockid_t which) {
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void live_report_update(live_report *self, const results *run) {
    if (self->watch == NULL || clock_s(CLOCK_MONOTONIC) < self->next_s) {
        return;
    }
    double began_s = clock_s(CLOCK_THREAD_CPUTIME_ID);
    ef_page *page = snapshot(run, &(ef_error){0});
    if (page != NULL) {
        ef_watch_show(self->watch, page);
    }
    double cost_s = clock_s(CLOCK_THREAD_CPUTIME_ID) - began_s;
    self->next_s = clock_s(CLOCK_MONOTONIC) + fmax(least_wait_s, waits_per_snapshot * cost_s);
}
