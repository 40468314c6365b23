/* A forecast is a new fire, set to the working front and run under the bulletin's weather. It holds
 * the line and the drops that are there, and no work that is only planned. */
#include <stdlib.h>

#include "nodes/manager/sheet.h"

/* The sheet goes this far beyond what it must hold, so that crews can find ways round. */
enum {
    SURROUND_CELLS = 12
};

/* Fuel that is too damp in the expected weather may burn in the worst. */
static const double LEAST_RATE_M_S = 1e-4;

typedef struct {
    uint32_t cell;
    sheet_spread spread;
} reached_cell;

/* A cell may repeat, and its last entry counts. */
typedef EF_LIST(reached_cell) reached_list;

static sheet_spread spread_of(const ef_cell_report *report) {
    const ef_head_fire *head = &report->head;
    double rate_m_s = fmax(head->rate_m_s, LEAST_RATE_M_S);
    double ratio = fmax(head->length_to_width, 1.0);
    double eccentricity = sqrt(1.0 - 1.0 / (ratio * ratio));
    double pace_s_m = 1.0 / (rate_m_s * (1.0 - eccentricity));
    double heading_rad = head->heading_deg * EF_RAD_PER_DEG;
    return (sheet_spread){{pace_s_m, pace_s_m * eccentricity * sin(heading_rad),
                           pace_s_m * eccentricity * cos(heading_rad)},
                          1.0,
                          head->intensity_kw_m / rate_m_s};
}

static bool note_cells(ef_fire *fire, ef_cell_list cells, reached_list *reached, ef_error *error) {
    for (size_t i = 0; i < cells.count; i++) {
        ef_cell_report report;
        if (!ef_fire_report(fire, cells.cells[i], &report, error)) {
            return false;
        }
        if (!EF_PUSH(*reached, (reached_cell){cells.cells[i], spread_of(&report)})) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

/* `probe` has no fire. It tells how fire runs under crisp weather, for far less than `fire` can. */
static bool run(ef_fire *fire, ef_fire *probe, picture *seen, const bulletin *weather,
                double horizon_s, reached_list *reached, ef_error *error) {
    size_t row = bulletin_row_at(weather, seen->time_s);
    bool ok = ef_fire_restore(fire, seen->time_s, &weather->items[row].weather, seen->known.items,
                              seen->known.count, error);
    for (size_t i = 0; ok && i < seen->wettings.count; i++) {
        ok = ef_fire_plan_work(fire, &seen->wettings.items[i], error);
    }
    for (double until_s = seen->time_s; ok && until_s < horizon_s;) {
        const ef_fuzzy_weather *middle = &weather->items[row++].middle;
        until_s = row < weather->count ? fmin(weather->items[row].time_s, horizon_s) : horizon_s;
        ok = ef_fire_set_fuzzy_weather(probe, until_s, middle, error) &&
             ef_fire_run(fire, until_s, error) && ef_fire_list_bands(fire, error) &&
             note_cells(probe, ef_fire_band_news(fire, EF_EARLIEST).cells, reached, error) &&
             note_cells(probe, ef_fire_changes(fire), reached, error);
        ef_fire_forget_changes(fire);
        ok = ok && (until_s >= horizon_s ||
                    ef_fire_set_fuzzy_weather(fire, until_s, &weather->items[row].weather, error));
        if (seen->world.context != NULL) {
            ef_keep_alive(seen->world.context);
        }
    }
    return ok;
}

typedef struct {
    int32_t least[2]; /* column and row */
    int32_t most[2];
} bounds;

static void hold(bounds *box, const ef_grid *map, uint32_t cell) {
    const int32_t at[] = {(int32_t)(cell % (uint32_t)map->columns),
                          (int32_t)(cell / (uint32_t)map->columns)};
    for (size_t i = 0; i < 2; i++) {
        box->least[i] = at[i] < box->least[i] ? at[i] : box->least[i];
        box->most[i] = at[i] > box->most[i] ? at[i] : box->most[i];
    }
}

static ef_window window_for(const picture *seen, const reached_list *reached,
                            const sheet_request *request) {
    const ef_grid *map = &seen->grid;
    bounds box = {{map->columns, map->rows}, {0, 0}};
    for (size_t i = 0; i < seen->known.count; i++) {
        hold(&box, map, seen->known.items[i].cell);
    }
    for (size_t i = 0; i < reached->count; i++) {
        hold(&box, map, reached->items[i].cell);
    }
    for (size_t i = 0; i < request->held_count; i++) {
        uint32_t cell = 0;
        if (ef_grid_cell_at(map, request->held[i].x_m, request->held[i].y_m, &cell)) {
            hold(&box, map, cell);
        }
    }
    int32_t column = (int32_t)fmax(box.least[0] - SURROUND_CELLS, 0.0);
    int32_t row = (int32_t)fmax(box.least[1] - SURROUND_CELLS, 0.0);
    return (ef_window){column, row,
                       (int32_t)fmin(box.most[0] + 1 + SURROUND_CELLS, map->columns) - column,
                       (int32_t)fmin(box.most[1] + 1 + SURROUND_CELLS, map->rows) - row};
}

static void draw_fronts(sheet *self, const ef_fire *fire, const reached_list *reached) {
    for (const reached_cell *at = reached->items; at < reached->items + reached->count; at++) {
        sheet_cell *cell = &self->cells[sheet_of_map_cell(self, at->cell)];
        cell->spread = at->spread;
        if (cell->kind == SHEET_FUEL) {
            ef_interval bands_s = ef_fire_arrival_s(fire, at->cell);
            cell->arrival_s[EARLY] = bands_s.low;
            cell->arrival_s[EXPECTED] = ef_fire_burn(fire, at->cell).arrival_s;
            cell->arrival_s[LATE] = bands_s.high;
        }
    }
}

/* `gauges` has a fire for each of the gauged weathers. */
static bool gauge_cell(ef_fire *const *gauges, picture *seen, uint32_t map_cell, sheet_cell *cell,
                       ef_error *error) {
    picture_cell *kept = picture_at(seen, map_cell, error);
    if (kept == NULL) {
        return false;
    }
    if (kept->gauged != seen->gauged) {
        size_t count = seen->gauged_weather.count;
        double worst_m_s = 0.0;
        double mean_m_s = 0.0;
        kept->tall = false;
        for (size_t i = 0; i < count; i++) {
            ef_cell_report report;
            if (!ef_fire_report(gauges[i], map_cell, &report, error)) {
                return false;
            }
            kept->tall |= report.worst_flame_m >= EF_FLAME_LIMIT_M;
            worst_m_s = fmax(worst_m_s, report.worst_rate_m_s);
            mean_m_s += report.head_rate_m_s / (double)count;
        }
        kept->gauged = seen->gauged;
        kept->haste = (float)fmax(worst_m_s / fmax(mean_m_s, LEAST_RATE_M_S), 1.0);
    }
    cell->tall = kept->tall;
    cell->spread.haste = kept->haste;
    return true;
}

static void mark_fringes(sheet *self) {
    for (uint32_t cell = 0; cell < self->count; cell++) {
        for (scenario front = 0; front < SCENARIO_COUNT; front++) {
            for (int way = 0; self->cells[cell].arrival_s[front] < INFINITY && way < SHEET_WAYS;
                 way++) {
                self->cells[sheet_beside(self, cell, way)].beside[front] = true;
            }
        }
    }
}

/* The worst case is a head fire, from whatever side the front comes, under any weather that is
 * forecast up to the horizon. */
static bool gauge_flames(sheet *self, picture *seen, const bulletin *weather, ef_error *error) {
    bulletin hulls = {0};
    bool ok = bulletin_hulls(weather, seen->time_s, self->horizon_s, &hulls, error);
    seen->gauged += bulletin_differs(&hulls, &seen->gauged_weather);
    bulletin_free(&seen->gauged_weather);
    seen->gauged_weather = hulls;
    ef_fire **gauges = calloc(hulls.count + 1, sizeof *gauges);
    if (gauges == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; ok && i < hulls.count; i++) {
        gauges[i] = picture_new_fire(seen, error);
        ok = gauges[i] != NULL &&
             ef_fire_set_fuzzy_weather(gauges[i], 0.0, &hulls.items[i].weather, error);
    }
    for (uint32_t i = 0; ok && i < self->count; i++) {
        sheet_cell *cell = &self->cells[i];
        if (cell->kind == SHEET_FUEL && cell->arrival_s[EARLY] < INFINITY) {
            ok = gauge_cell(gauges, seen, sheet_to_map_cell(self, i), cell, error);
        }
    }
    for (size_t i = 0; i < hulls.count; i++) {
        ef_fire_free(gauges[i]);
    }
    free(gauges);
    return ok;
}

bool sheet_forecast(sheet *self, picture *seen, const bulletin *weather,
                    const sheet_request *request, ef_error *error) {
    *self = (sheet){.made_s = request->now_s,
                    .now_s = request->now_s,
                    .horizon_s = request->horizon_s,
                    .margin_s = request->margin_s};
    reached_list reached = {0};
    ef_fire *fire = picture_new_fire(seen, error);
    ef_fire *probe = fire != NULL ? picture_new_fire(seen, error) : NULL;
    bool ok = probe != NULL &&
              run(fire, probe, seen, weather, request->horizon_s, &reached, error) &&
              sheet_lay_out(self, seen, window_for(seen, &reached, request), error);
    if (ok && reached.count > 0) {
        draw_fronts(self, fire, &reached);
    }
    ef_fire_free(fire);
    ef_fire_free(probe);
    free(reached.items);
    if (!ok || !gauge_flames(self, seen, weather, error)) {
        return false;
    }
    mark_fringes(self);
    sheet_find_escapes(self, request->escape_m_s);
    return !self->failed || ef_out_of_memory(error);
}
