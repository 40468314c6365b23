#include "nodes/forest/wire.h"

#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/payload.h"
#include "fire.pb-c.h"

/* At up to 21 bytes a cell, a message stays under a megabyte. */
enum {
    BATCH_CELLS = 32768,
    BATCH_LINES = 256,
    FLAME_BITS = 8,
};

/* An absent member would read as 0, and fuel with no moisture burns far too fast. */
static bool is_whole(const Emberfed__Weather *wire, ef_error *error) {
    const struct {
        const char *name;
        const Emberfed__Interval *value;
    } members[] = {
        {"wind_speed_m_s", wire->wind_speed_m_s},
        {"wind_from_deg", wire->wind_from_deg},
        {"dead_1h_percent", wire->dead_1h_percent},
        {"dead_10h_percent", wire->dead_10h_percent},
        {"dead_100h_percent", wire->dead_100h_percent},
        {"herb_percent", wire->herb_percent},
        {"woody_percent", wire->woody_percent},
    };
    for (size_t i = 0; i < EF_COUNT(members); i++) {
        if (members[i].value == NULL) {
            return ef_bad_input(error, "%s is absent; give the wind and all five moistures",
                                members[i].name);
        }
    }
    return true;
}

static bool read_fuels(const Emberfed__Weather *wire, ef_arena *memory, ef_fuzzy_weather *weather,
                       ef_error *error) {
    if (wire->n_fuels == 0) {
        return true;
    }
    ef_fuel_moisture *fuels = ef_arena_take(memory, wire->n_fuels * sizeof *fuels);
    if (fuels == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < wire->n_fuels; i++) {
        const Emberfed__FuelMoisture *own = wire->fuels[i];
        if (own->dead_1h_percent == NULL || own->dead_10h_percent == NULL ||
            own->dead_100h_percent == NULL || own->herb_percent == NULL ||
            own->woody_percent == NULL) {
            return ef_bad_input(error, "fuel %u lacks a moisture; give all five", own->fuel);
        }
        fuels[i] = (ef_fuel_moisture){
            .fuel = (int32_t)own->fuel,
            .dead_1h_percent = ef_interval_from_wire(own->dead_1h_percent),
            .dead_10h_percent = ef_interval_from_wire(own->dead_10h_percent),
            .dead_100h_percent = ef_interval_from_wire(own->dead_100h_percent),
            .herb_percent = ef_interval_from_wire(own->herb_percent),
            .woody_percent = ef_interval_from_wire(own->woody_percent),
        };
    }
    weather->fuel_moistures = fuels;
    weather->fuel_moisture_count = wire->n_fuels;
    return true;
}

static bool read_grid(const Emberfed__WindGrid *wire, const forest_winds *winds, ef_wind_grid *grid,
                      ef_error *error) {
    grid->speed_share = ef_interval_from_wire(wire->speed_share);
    grid->speed_offset_m_s = ef_interval_from_wire(wire->speed_offset_m_s);
    grid->turn_deg = ef_interval_from_wire(wire->turn_deg);
    return forest_winds_find(winds, wire->number, grid, error);
}

bool forest_weather_from_wire(const Emberfed__Weather *wire, const forest_winds *winds,
                              ef_arena *memory, ef_fuzzy_weather *weather, ef_error *error) {
    *weather = (ef_fuzzy_weather){
        .wind_m_s = ef_interval_from_wire(wire->wind_speed_m_s),
        .wind_from_deg = ef_interval_from_wire(wire->wind_from_deg),
        .wind_height = (ef_wind_height)wire->wind_height,
        .dead_1h_percent = ef_interval_from_wire(wire->dead_1h_percent),
        .dead_10h_percent = ef_interval_from_wire(wire->dead_10h_percent),
        .dead_100h_percent = ef_interval_from_wire(wire->dead_100h_percent),
        .herb_percent = ef_interval_from_wire(wire->herb_percent),
        .woody_percent = ef_interval_from_wire(wire->woody_percent),
        .is_last = wire->last != 0,
    };
    return is_whole(wire, error) && read_fuels(wire, memory, weather, error) &&
           (wire->wind_grid == NULL ||
            read_grid(wire->wind_grid, winds, &weather->wind_grid, error));
}

bool forest_read_weather(ef_context *context, const ef_message *message, forest_world *world,
                         ef_fuzzy_weather *weather) {
    const Emberfed__Weather *wire =
        ef_read_payload(context, message, &emberfed__weather__descriptor);
    ef_arena_reset(&world->weather_memory);
    return wire != NULL && forest_weather_from_wire(wire, &world->winds, &world->weather_memory,
                                                    weather, ef_context_error(context));
}

bool forest_read_work(ef_context *context, const ef_message *message, ef_work *work) {
    const Emberfed__FireFight *wire =
        ef_read_payload(context, message, &emberfed__fire_fight__descriptor);
    if (wire == NULL) {
        return false;
    }
    if (!(wire->duration_s >= 0.0 && wire->duration_s < INFINITY)) {
        return ef_bad_input(ef_context_error(context),
                            "duration_s is %g; give a number of at least 0", wire->duration_s);
    }
    *work = (ef_work){
        .agent = wire->agent,
        .action = (ef_action)wire->action,
        .cell = (uint32_t)message->part,
        .time_s = ef_now_s(context) + wire->duration_s,
        .line_m = wire->line_m,
        .holds_kw_m = wire->holds_kw_m,
        .dries_s = wire->dries_s,
    };
    return true;
}

/* A band that has not come stands at the present time, which is the least that it can be. */
static ef_stamp stamp_of(const ef_cell_report *report, double now_s) {
    ef_interval bands_s = report->arrival_s;
    return (ef_stamp){
        .time_s = now_s,
        .interval_s = {bands_s.low, fmin(bands_s.core_low, now_s), fmin(bands_s.core_high, now_s),
                       now_s},
        .validity = fmin(fmax(report->burn.validity, 0.0), 1.0),
        .fuzzy_steps = report->burn.fuzzy_steps,
    };
}

void forest_send_state(ef_context *context, size_t port, uint32_t cell,
                       const ef_cell_report *report) {
    Emberfed__CellState state = EMBERFED__CELL_STATE__INIT;
    state.cell = cell;
    state.phase = (Emberfed__Phase)report->burn.phase;
    state.flame_m = ef_flame_m(report->burn.intensity_kw_m);
    state.intensity_kw_m = report->burn.intensity_kw_m;
    state.heading_deg = report->heading_deg;
    state.fuel = (uint32_t)report->ground.fuel;
    state.slope_deg = report->ground.slope_deg;
    state.elevation_m = report->ground.elevation_m;
    state.head_rate_m_s = report->head_rate_m_s;
    state.fuel_load_t_ha = report->fuel_load_t_ha;
    state.head_flame_m = report->head.flame_m;
    state.head_deg = report->head.heading_deg;
    state.length_to_width = report->head.length_to_width;
    state.arrival_s = report->burn.arrival_s < INFINITY ? report->burn.arrival_s : 0.0;
    state.worst_head_rate_m_s = report->worst_rate_m_s;
    state.worst_head_flame_m = report->worst_flame_m;
    const ef_stamp event = *ef_now_stamp(context);
    if (report->burn.arrival_s < INFINITY && report->arrival_s.low < report->arrival_s.high) {
        ef_stamp own = stamp_of(report, ef_now_s(context));
        ef_restamp(context, &own);
    }
    ef_send_payload(context, port, cell, &state.base);
    ef_restamp(context, &event);
}

/* Room for one batch's lists. */
typedef struct {
    Emberfed__LineBuilt lines[BATCH_LINES];
    Emberfed__LineBuilt *line_pointers[BATCH_LINES];
    Emberfed__FrontBatch fronts[EF_BAND_COUNT];
    Emberfed__FrontBatch *front_pointers[EF_BAND_COUNT];
    float *band_arrivals_s;
    float *validities;
    float *arrivals_s;
    float *flames_m;
    float *intensities_kw_m;
    uint8_t *phases;
} batch_space;

static batch_space *take_space(ef_context *context, size_t cells) {
    batch_space *space = ef_scratch(context, sizeof *space + cells * (5 * sizeof(float) + 1));
    if (space != NULL) {
        space->band_arrivals_s = (float *)(space + 1);
        space->validities = space->band_arrivals_s + cells;
        space->arrivals_s = space->validities + cells;
        space->flames_m = space->arrivals_s + cells;
        space->intensities_kw_m = space->flames_m + cells;
        space->phases = (uint8_t *)(space->intensities_kw_m + cells);
    }
    return space;
}

typedef struct {
    double intensity_kw_m;
    float flame_m;
} known_flame;

/* Like ground has one intensity for each direction, so most flames have been worked out before. */
static float flame_m(known_flame *flames, double intensity_kw_m) {
    uint64_t bits = 0;
    memcpy(&bits, &intensity_kw_m, sizeof bits);
    known_flame *known = &flames[bits * UINT64_C(0x9E3779B97F4A7C15) >> (64 - FLAME_BITS)];
    if (known->intensity_kw_m != intensity_kw_m) {
        *known = (known_flame){intensity_kw_m, (float)ef_flame_m(intensity_kw_m)};
    }
    return known->flame_m;
}

/* Moves as many of `cells` as fit into the batch. */
static void fill_cells(Emberfed__CellBatch *batch, batch_space *space, const ef_fire *fire,
                       ef_cell_list *cells) {
    size_t count = cells->count < BATCH_CELLS ? cells->count : BATCH_CELLS;
    if (count == 0) {
        return;
    }
    known_flame flames[1 << FLAME_BITS] = {0};
    for (size_t i = 0; i < count; i++) {
        if (i + EF_FETCH_AHEAD < count) {
            ef_fire_fetch(fire, cells->cells[i + EF_FETCH_AHEAD]);
        }
        ef_burn burn = ef_fire_burn(fire, cells->cells[i]);
        space->phases[i] = (uint8_t)burn.phase;
        space->arrivals_s[i] = burn.arrival_s < INFINITY ? (float)burn.arrival_s : -1.0F;
        space->validities[i] = (float)burn.validity;
        space->flames_m[i] = flame_m(flames, burn.intensity_kw_m);
        space->intensities_kw_m[i] = (float)burn.intensity_kw_m;
    }
    batch->n_cells = batch->n_arrival_s = batch->n_flame_m = batch->n_intensity_kw_m = count;
    batch->cells = (uint32_t *)cells->cells;
    batch->phases = (ProtobufCBinaryData){count, space->phases};
    batch->arrival_s = space->arrivals_s;
    batch->flame_m = space->flames_m;
    batch->intensity_kw_m = space->intensities_kw_m;
    batch->validity = space->validities;
    batch->n_validity = ef_fire_is_fuzzy(fire) ? count : 0;
    cells->cells += count;
    cells->count -= count;
}

/* Moves as many of the bands' cells as fit beside the batch's own. Returns how many are left. */
static size_t fill_fronts(Emberfed__CellBatch *batch, batch_space *space, const ef_fire *fire,
                          ef_band_news *bands) {
    size_t used = 0;
    size_t left = 0;
    batch->fronts = space->front_pointers;
    for (ef_band band = 0; ef_fire_is_fuzzy(fire) && band < EF_BAND_COUNT; band++) {
        ef_cell_list *cells = &bands[band].cells;
        size_t room = BATCH_CELLS - batch->n_cells - used;
        Emberfed__FrontBatch *front = &space->fronts[band];
        emberfed__front_batch__init(front);
        front->front = (Emberfed__Front)band;
        front->n_cells = front->n_arrival_s = cells->count < room ? cells->count : room;
        front->cells = (uint32_t *)cells->cells;
        front->arrival_s = space->band_arrivals_s + used;
        for (size_t i = 0; i < front->n_cells; i++, cells->cells++, cells->count--) {
            if (cells->count > EF_FETCH_AHEAD) {
                ef_fire_fetch(fire, cells->cells[EF_FETCH_AHEAD]);
            }
            front->arrival_s[i] = (float)ef_band_of(ef_fire_arrival_s(fire, *cells->cells), band);
        }
        front->died_out = bands[band].died_out && cells->count == 0;
        batch->fronts[batch->n_fronts++] = front;
        used += front->n_cells;
        left += cells->count;
    }
    return left;
}

/* Puts lines into the batch, from `first` until it is full. */
static void fill_lines(Emberfed__CellBatch *batch, batch_space *space, const ef_line *lines,
                       size_t first, size_t count) {
    size_t cells = 0;
    batch->lines = space->line_pointers;
    for (size_t i = first; i < count && batch->n_lines < BATCH_LINES && cells < BATCH_CELLS; i++) {
        Emberfed__LineBuilt *line = &space->lines[batch->n_lines];
        emberfed__line_built__init(line);
        line->agent = lines[i].agent;
        line->time_s = lines[i].time_s;
        line->n_cells = lines[i].count;
        line->cells = lines[i].cells;
        batch->lines[batch->n_lines++] = line;
        cells += lines[i].count;
    }
}

void forest_send_batches(ef_context *context, size_t port, const ef_fire *fire, bool closes) {
    ef_cell_list cells = ef_fire_changes(fire);
    size_t line_count = 0;
    const ef_line *lines = ef_fire_lines(fire, &line_count);
    ef_band_news bands[EF_BAND_COUNT];
    size_t total = cells.count;
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        bands[band] = ef_fire_band_news(fire, band);
        total += bands[band].cells.count;
    }
    batch_space *space = take_space(context, total < BATCH_CELLS ? total : BATCH_CELLS);
    size_t lines_sent = 0;
    for (bool closed = space == NULL; !closed;) {
        Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
        batch.time_s = ef_now_s(context);
        fill_cells(&batch, space, fire, &cells);
        fill_lines(&batch, space, lines, lines_sent, line_count);
        lines_sent += batch.n_lines;
        closed = fill_fronts(&batch, space, fire, bands) == 0 && cells.count == 0 &&
                 lines_sent == line_count;
        batch.closes = closed && closes;
        if (batch.closes && ef_fire_contained_s(fire) < INFINITY) {
            batch.containment_case = EMBERFED__CELL_BATCH__CONTAINMENT_CONTAINED_S;
            batch.contained_s = ef_fire_contained_s(fire);
        }
        ef_send_payload(context, port, EF_WHOLE, &batch.base);
        ef_keep_alive(context);
    }
}
