#include "nodes/recorder/geojson.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WRITE_SIZE = 1 << 16,
    POINTS_AT_ONCE = 512,
};

/* Without this, GIS programs take the coordinates for degrees. */
static const char local_metres[] = ",\"crs\":{\"type\":\"name\",\"properties\":{\"name\":"
                                   "\"LOCAL_CS[\\\"Landscape\\\",UNIT[\\\"metre\\\",1]]\"}}";

static void cannot_write(geojson *self) {
    if (!self->failed) {
        ef_error_set(self->error, EF_FAILED, "%s: cannot write: %s", self->path, strerror(errno));
    }
    self->failed = true;
}

static void flush(geojson *self) {
    if (self->text.failed && !self->failed) {
        self->failed = !ef_out_of_memory(self->error);
    }
    if (!self->failed &&
        fwrite(self->text.text, 1, self->text.length, self->file) != self->text.length) {
        cannot_write(self);
    }
    self->text.length = 0;
    ef_keep_alive(self->run->context);
}

void geojson_add(geojson *self, const char *text) {
    ef_buffer_add(&self->text, text, strlen(text));
    if (self->text.length >= WRITE_SIZE) {
        flush(self);
    }
}

/* Enough for a two-hundredth of a cell, so that rounding cannot make rings cross. */
static int decimals_for(const results *run) {
    const double degree_m = 111320.0;
    double unit_m = run->settings->to_lon_lat != NULL ? degree_m : 1.0;
    double decimals = ceil(log10(200.0 * unit_m / run->record->cells.grid.cell_m));
    return (int)fmin(fmax(decimals, 2.0), 12.0);
}

void geojson_open(geojson *self, const results *run, const char *name, ef_error *error) {
    const char *folder = run->settings->folder;
    *self = (geojson){.run = run,
                      .path = ef_format("%s/%s", folder, name),
                      .partial_path = ef_format("%s/.%s.partial", folder, name),
                      .error = error,
                      .decimals = decimals_for(run),
                      .degrees = {.exact = run->settings->to_lon_lat},
                      .first_lon_deg = NAN};
    if (self->path == NULL || self->partial_path == NULL) {
        self->failed = !ef_out_of_memory(error);
        return;
    }
    self->file = fopen(self->partial_path, "wbe");
    if (self->file == NULL) {
        cannot_write(self);
    }
    ef_buffer_print(&self->text, "{\"type\":\"FeatureCollection\",\"format\":%d%s,\"features\":[",
                    RESULTS_FORMAT, run->settings->to_lon_lat == NULL ? local_metres : "");
}

bool geojson_close(geojson *self, bool keep) {
    self->failed |= !keep;
    geojson_add(self, "\n]}\n");
    flush(self);
    if (self->file != NULL) {
        if (fclose(self->file) != 0 ||
            (!self->failed && rename(self->partial_path, self->path) != 0)) {
            cannot_write(self);
        }
        remove(self->partial_path);
    }
    lon_lat_free(&self->degrees);
    free(self->text.text);
    free(self->path);
    free(self->partial_path);
    return !self->failed;
}

void geojson_begin(geojson *self, const char *kind, double time_s) {
    ef_buffer_print(&self->text, "%s\n{\"type\":\"Feature\",\"properties\":{\"kind\":\"%s\"",
                    self->feature_count++ > 0 ? "," : "", kind);
    geojson_number(self, "time_s", time_s, 3);
    char date[RESULTS_DATE_SIZE];
    if (results_date(self->run, time_s, date)) {
        geojson_string(self, "date", date);
    }
}

void geojson_number(geojson *self, const char *key, double value, int decimals) {
    ef_buffer_print(&self->text, ",\"%s\":", key);
    results_add_number(&self->text, value, decimals);
}

void geojson_string(geojson *self, const char *key, const char *value) {
    json_t *string = json_string(value);
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    self->text.failed |= quoted == NULL;
    ef_buffer_print(&self->text, ",\"%s\":%s", key, quoted != NULL ? quoted : "");
    free(quoted);
    json_decref(string);
}

void geojson_geometry(geojson *self, const char *type) {
    ef_buffer_print(&self->text, "},\"geometry\":{\"type\":\"%s\",\"coordinates\":", type);
}

void geojson_end(geojson *self) {
    geojson_add(self, "}}");
}

static void project(geojson *self, double *x, double *y, size_t count) {
    if (!lon_lat_apply(&self->degrees, x, y, count, self->error)) {
        ef_error_set(self->error, EF_FAILED, "%s: %s", self->path, self->error->message);
        self->failed = true;
        return;
    }
    /* Across the date line, longitudes run on past 180 so that shapes stay whole. */
    self->first_lon_deg = isnan(self->first_lon_deg) ? x[0] : self->first_lon_deg;
    for (size_t i = 0; i < count; i++) {
        if (fabs(x[i] - self->first_lon_deg) > 180.0) {
            x[i] += copysign(360.0, self->first_lon_deg);
        }
    }
}

/* It is left open. The text is made from its end backwards, and added in one piece. */
static void add_position(geojson *self, double x, double y, bool is_first) {
    char text[RESULTS_NUMBER_SIZE + sizeof "],[," + RESULTS_NUMBER_SIZE];
    char *end = text + sizeof text;
    char *start = results_number_before(end, y, self->decimals);
    *--start = ',';
    start = results_number_before(start, x, self->decimals);
    *--start = '[';
    if (!is_first) {
        *--start = ',';
        *--start = ']';
    }
    ef_buffer_add(&self->text, start, (size_t)(end - start));
    if (self->text.length >= WRITE_SIZE) {
        flush(self);
    }
}

void geojson_positions(geojson *self, const double *x_m, const double *y_m, size_t count) {
    double x[POINTS_AT_ONCE];
    double y[POINTS_AT_ONCE];
    for (size_t done = 0; done < count && !self->failed; done += POINTS_AT_ONCE) {
        size_t part = count - done < POINTS_AT_ONCE ? count - done : POINTS_AT_ONCE;
        memcpy(x, x_m + done, part * sizeof *x);
        memcpy(y, y_m + done, part * sizeof *y);
        if (self->run->settings->to_lon_lat != NULL) {
            project(self, x, y, part);
        }
        for (size_t i = 0; i < part; i++) {
            add_position(self, x[i], y[i], done + i == 0);
        }
    }
    geojson_add(self, "]");
}
