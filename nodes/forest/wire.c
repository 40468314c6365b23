#include "nodes/forest/wire.h"

#include "emberfed/payload.h"
#include "fire.pb-c.h"

/* At 17 bytes a cell, a message stays near half a megabyte. */
enum {
    BATCH_CELLS = 32768,
    BATCH_LINES = 256,
};

bool forest_read_weather(ef_context *context, const ef_message *message, ef_fire_weather *weather) {
    const Emberfed__Weather *wire =
        ef_read_payload(context, message, &emberfed__weather__descriptor);
    if (wire == NULL) {
        return false;
    }
    const struct {
        const char *name;
        const Emberfed__Interval *interval;
        double *value;
    } members[] = {
        {"wind_speed_m_s", wire->wind_speed_m_s, &weather->wind_m_s},
        {"wind_from_deg", wire->wind_from_deg, &weather->wind_from_deg},
        {"dead_1h_percent", wire->dead_1h_percent, &weather->moisture.dead_1h_percent},
        {"dead_10h_percent", wire->dead_10h_percent, &weather->moisture.dead_10h_percent},
        {"dead_100h_percent", wire->dead_100h_percent, &weather->moisture.dead_100h_percent},
        {"herb_percent", wire->herb_percent, &weather->moisture.herb_percent},
        {"woody_percent", wire->woody_percent, &weather->moisture.woody_percent},
    };
    for (size_t i = 0; i < EF_COUNT(members); i++) {
        ef_interval interval = ef_interval_from_wire(members[i].interval);
        if (!ef_interval_is_crisp(interval)) {
            return ef_bad_input(
                ef_context_error(context),
                "%s is fuzzy (%g to %g), which the forest cannot use; give one number",
                members[i].name, interval.low, interval.high);
        }
        *members[i].value = interval.low;
    }
    weather->wind_height = (ef_wind_height)wire->wind_height;
    return true;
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
    ef_send_payload(context, port, cell, &state.base);
}

/* Room for one batch's lists. */
typedef struct {
    Emberfed__LineBuilt lines[BATCH_LINES];
    Emberfed__LineBuilt *line_pointers[BATCH_LINES];
    float *arrivals_s;
    float *flames_m;
    float *intensities_kw_m;
    uint8_t *phases;
} batch_space;

static batch_space *take_space(ef_context *context, size_t cells) {
    batch_space *space = ef_scratch(context, sizeof *space + cells * (3 * sizeof(float) + 1));
    if (space != NULL) {
        space->arrivals_s = (float *)(space + 1);
        space->flames_m = space->arrivals_s + cells;
        space->intensities_kw_m = space->flames_m + cells;
        space->phases = (uint8_t *)(space->intensities_kw_m + cells);
    }
    return space;
}

/* Moves as many of `cells` as fit into the batch. */
static void fill_cells(Emberfed__CellBatch *batch, batch_space *space, const ef_fire *fire,
                       ef_cell_list *cells) {
    size_t count = cells->count < BATCH_CELLS ? cells->count : BATCH_CELLS;
    if (count == 0) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        ef_burn burn = ef_fire_burn(fire, cells->cells[i]);
        space->phases[i] = (uint8_t)burn.phase;
        space->arrivals_s[i] = burn.arrival_s < INFINITY ? (float)burn.arrival_s : -1.0F;
        space->flames_m[i] = (float)ef_flame_m(burn.intensity_kw_m);
        space->intensities_kw_m[i] = (float)burn.intensity_kw_m;
    }
    batch->n_cells = batch->n_arrival_s = batch->n_flame_m = batch->n_intensity_kw_m = count;
    batch->cells = (uint32_t *)cells->cells;
    batch->phases = (ProtobufCBinaryData){count, space->phases};
    batch->arrival_s = space->arrivals_s;
    batch->flame_m = space->flames_m;
    batch->intensity_kw_m = space->intensities_kw_m;
    cells->cells += count;
    cells->count -= count;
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

void forest_send_batches(ef_context *context, size_t port, const ef_fire *fire) {
    ef_cell_list cells = ef_fire_changes(fire);
    size_t line_count = 0;
    const ef_line *lines = ef_fire_lines(fire, &line_count);
    batch_space *space = take_space(context, cells.count < BATCH_CELLS ? cells.count : BATCH_CELLS);
    size_t lines_sent = 0;
    for (bool closed = space == NULL; !closed;) {
        Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
        batch.time_s = ef_now_s(context);
        fill_cells(&batch, space, fire, &cells);
        fill_lines(&batch, space, lines, lines_sent, line_count);
        lines_sent += batch.n_lines;
        closed = cells.count == 0 && lines_sent == line_count;
        batch.closes = closed;
        if (closed && ef_fire_contained_s(fire) < INFINITY) {
            batch.containment_case = EMBERFED__CELL_BATCH__CONTAINMENT_CONTAINED_S;
            batch.contained_s = ef_fire_contained_s(fire);
        }
        ef_send_payload(context, port, EF_WHOLE, &batch.base);
        ef_keep_alive(context);
    }
}
