#include "nodes/recorder/geojson.h"
#include "nodes/recorder/outline.h"

typedef struct {
    results *run;
    geojson file;
    size_t front; /* of the envelope, while one is written */
    size_t stage; /* of that front's next outline */
} perimeter_writer;

static void add_rings(geojson *file, const outline *shape) {
    const outline_ring *rings = shape->rings.items;
    geojson_add(file, "[[[");
    for (size_t i = 0; i < shape->rings.count; i++) {
        if (i > 0) {
            geojson_add(file, rings[i].polygon == rings[i - 1].polygon ? "],[" : "]],[[");
        }
        geojson_positions(file, shape->x_m.items + rings[i].first,
                          shape->y_m.items + rings[i].first, rings[i].count);
    }
    geojson_add(file, "]]]");
}

static void add_feature(perimeter_writer *self, const char *kind, const outline *shape) {
    geojson *file = &self->file;
    if (shape->rings.count > 0) {
        geojson_begin(file, kind, shape->time_s);
        geojson_number(file, "burned_ha",
                       cell_map_hectares(&self->run->record->cells, shape->burned_cells), 4);
        geojson_number(file, "perimeter_m", shape->length_m, 1);
        geojson_geometry(file, "MultiPolygon");
        add_rings(file, shape);
        geojson_end(file);
    }
}

static bool add_perimeter(void *user, const outline *shape, ef_error *error) {
    perimeter_writer *self = user;
    add_feature(self, "perimeter", shape);
    return EF_PUSH(self->run->sizes,
                   (results_size){shape->time_s, shape->burned_cells, shape->length_m, 0, 0}) ||
           ef_out_of_memory(error);
}

static bool add_bound(void *user, const outline *shape, ef_error *error) {
    (void)error;
    perimeter_writer *self = user;
    results_size *size = &self->run->sizes.items[self->stage++];
    bool is_earliest = self->front == ENVELOPE_EARLIEST;
    *(is_earliest ? &size->most_cells : &size->least_cells) = shape->burned_cells;
    add_feature(self, is_earliest ? "earliest" : "latest", shape);
    return true;
}

static bool add_front(perimeter_writer *self, size_t front, ef_error *error) {
    const record *run = self->run->record;
    self->front = front;
    self->stage = 0;
    ef_keep_alive(self->run->context);
    return outline_each_of(&run->envelope.layers[front], self->run->settings->perimeter_s,
                           run->time_s, add_bound, self, error);
}

bool results_write_perimeters(results *self, ef_error *error) {
    perimeter_writer writer = {.run = self};
    geojson_open(&writer.file, self, "perimeters.geojson", error);
    bool ok = outline_each(&self->record->cells, self->settings->perimeter_s, self->record->time_s,
                           add_perimeter, &writer, error);
    if (ok && self->record->envelope.is_fuzzy) {
        ok = add_front(&writer, ENVELOPE_EARLIEST, error) &&
             add_front(&writer, ENVELOPE_LATEST, error);
    }
    return geojson_close(&writer.file, ok);
}
