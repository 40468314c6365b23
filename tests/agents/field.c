#include "tests/agents/field.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"

const char *field_scenario(const char *wind, const char *rest) {
    return test_write(test_folder(), "field.cfg",
                      test_format("weather = { %s wind_height = \"midflame\"; moisture = {\n"
                                  "dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60;\n"
                                  "woody = 90; }; };\n%s\n",
                                  wind, rest));
}

const char *field_run(const char *wind, const char *rest) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", field_scenario(wind, rest), "--in-process", "--quiet",
                                "--out", folder),
                  0);
    return folder;
}

const char *field_raster(double (*value)(double x_m, double y_m)) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "ncols 40\nnrows 40\nxllcorner 0\nyllcorner 0\ncellsize 30\n");
    for (int row = 39; row >= 0; row--) {
        for (int column = 0; column < 40; column++) {
            ef_buffer_print(&text, "%g%c", value(30.0 * column + 15.0, 30.0 * row + 15.0),
                            column == 39 ? '\n' : ' ');
        }
    }
    require(!text.failed);
    const char *path = test_write(test_folder(), "layer.asc", text.text);
    free(text.text);
    return path;
}

const char *field_text(const char *folder, const char *name) {
    return test_read(test_format("%s/%s", folder, name), NULL);
}

static json_t *property(const json_t *feature, const char *key) {
    return json_object_get(json_object_get(feature, "properties"), key);
}

static bool has_text(const json_t *feature, const char *key, const char *text) {
    const char *found = json_string_value(property(feature, key));
    return found != NULL && strcmp(found, text) == 0;
}

json_t *field_features(const char *folder, const char *agent, const char *kind) {
    json_t *file = json_loads(field_text(folder, "agents.geojson"), 0, NULL);
    require(file != NULL);
    const json_t *all = json_object_get(file, "features");
    json_t *found = json_array();
    for (size_t i = 0; i < json_array_size(all); i++) {
        json_t *feature = json_array_get(all, i);
        if (has_text(feature, "agent", agent) && has_text(feature, "kind", kind)) {
            json_array_append(found, feature);
        }
    }
    json_decref(file);
    return found;
}

size_t field_count(const char *folder, const char *agent, const char *kind) {
    json_t *features = field_features(folder, agent, kind);
    size_t count = json_array_size(features);
    json_decref(features);
    return count;
}

double field_number(const char *folder, const char *agent, const char *kind, size_t index,
                    const char *key) {
    json_t *features = field_features(folder, agent, kind);
    const json_t *member = property(json_array_get(features, index), key);
    require(json_is_number(member));
    double value = json_number_value(member);
    json_decref(features);
    return value;
}

field_track field_track_of(const char *folder, const char *agent) {
    json_t *features = field_features(folder, agent, "track");
    const json_t *feature = json_array_get(features, 0);
    const json_t *points = json_object_get(json_object_get(feature, "geometry"), "coordinates");
    field_track track = {.count = json_array_size(property(feature, "times_s"))};
    require(track.count > 1);
    track.fixes = calloc(track.count, sizeof *track.fixes);
    require(track.fixes != NULL);
    for (size_t i = 0; i < track.count; i++) {
        const json_t *point = json_array_get(points, i);
        track.fixes[i] =
            (field_fix){json_number_value(json_array_get(point, 0)),
                        json_number_value(json_array_get(point, 1)),
                        json_number_value(json_array_get(property(feature, "times_s"), i))};
    }
    json_decref(features);
    return track;
}

field_fix field_last_fix(const char *folder, const char *agent) {
    field_track track = field_track_of(folder, agent);
    field_fix last = track.fixes[track.count - 1];
    free(track.fixes);
    return last;
}

json_t *field_last_message(const char *folder, const char *port, const char *text) {
    test_result trace = test_emberfed("trace", folder);
    assert_status(trace, 0);
    const char *wanted = test_format("\"port\":\"%s\"", port);
    json_t *last = NULL;
    for (const char *line = trace.out; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        if (memmem(line, length, wanted, strlen(wanted)) != NULL &&
            memmem(line, length, text, strlen(text)) != NULL) {
            json_decref(last);
            last = json_loadb(line, length, 0, NULL);
        }
        line += length + (line[length] == '\n');
    }
    require(last != NULL);
    return last;
}
