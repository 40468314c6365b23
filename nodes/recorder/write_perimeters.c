#include "nodes/recorder/geojson.h"
#include "nodes/recorder/outline.h"

typedef struct {
    results *run;
    geojson file;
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

static bool add_perimeter(void *user, const outline *shape, ef_error *error) {
    perimeter_writer *self = user;
    geojson *file = &self->file;
    if (shape->rings.count > 0) {
        geojson_begin(file, "perimeter", shape->time_s);
        geojson_number(file, "burned_ha",
                       cell_map_hectares(&self->run->record->cells, shape->burned_cells), 4);
        geojson_number(file, "perimeter_m", shape->length_m, 1);
        geojson_geometry(file, "MultiPolygon");
        add_rings(file, shape);
        geojson_end(file);
    }
    return EF_PUSH(self->run->sizes,
                   (results_size){shape->time_s, shape->burned_cells, shape->length_m}) ||
           ef_out_of_memory(error);
}

bool results_write_perimeters(results *self, ef_error *error) {
    perimeter_writer writer = {.run = self};
    geojson_open(&writer.file, self, "perimeters.geojson", error);
    bool ok = outline_each(&self->record->cells, self->settings->perimeter_s, self->record->time_s,
                           add_perimeter, &writer, error);
    return geojson_close(&writer.file, ok);
}
