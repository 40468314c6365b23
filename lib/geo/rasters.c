#include "lib/geo/rasters.h"

#include <cpl_string.h>
#include <stdlib.h>
#include <string.h>

#include "lib/geo/band_names.h"
#include "lib/geo/checksum.h"
#include "lib/geo/conversion.h"
#include "lib/geo/guard.h"
#include "lib/geo/open.h"

static const char *text_setting(const ef_rasters *state, const char *key) {
    return key != NULL ? json_string_value(json_object_get(state->settings, key)) : NULL;
}

static bool check_settings(json_t *settings, ef_error *error) {
    bool one_file = json_object_get(settings, "file") != NULL;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(settings, key, value) {
        if (strcmp(key, "fuel_map") == 0 ||
            (strcmp(key, "aspect_turn_deg") == 0 && json_is_number(value))) {
            continue;
        }
        bool known = strcmp(key, "file") == 0;
        for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
            const char *unit = ef_theme_unit_setting(theme);
            known |= (!one_file && strcmp(key, ef_theme_name(theme)) == 0) ||
                     (unit != NULL && strcmp(key, unit) == 0);
        }
        if (!known) {
            return ef_bad_input(error, "landscape: %s is not a setting of a landscape in %s", key,
                                one_file ? "one file" : "a raster per layer");
        }
        if (!json_is_string(value)) {
            return ef_bad_input(error, "landscape: %s must be text", key);
        }
    }
    return true;
}

static bool add_layer(ef_rasters *state, ef_theme theme, const char *path, GDALRasterBandH band,
                      ef_error *error) {
    return ef_layer_init(&state->layers[theme], theme, path, band,
                         text_setting(state, ef_theme_unit_setting(theme)), error);
}

static bool read_layer(void *layer, ef_window window, double *values, size_t stride,
                       ef_error *error) {
    return ef_layer_read(layer, window, values, stride, error);
}

/* A cell keeps the slope, aspect and canopy that go with its fuel, unless they come finer. Slopes
 * derived from a coarse elevation would be steps, unless it is smoothed. */
static ef_warp_rule rule_for(ef_theme theme) {
    return (ef_warp_rule){.blends_finer = theme != EF_FUEL,
                          .blends_others = theme == EF_ELEVATION,
                          .is_direction = theme == EF_ASPECT};
}

/* Gives the layers of one file a way onto the grid, if they are not on it. */
static bool align_layers(ef_landscape *self, GDALDatasetH dataset, const char *path,
                         ef_error *error) {
    ef_rasters *state = self->state;
    bool is_fuel = dataset == state->datasets[EF_FUEL];
    if (is_fuel && !self->is_converted) {
        return true;
    }
    ef_alignment *alignment = ef_alignment_new(self, dataset, path, error);
    if (alignment == NULL) {
        return false;
    }
    state->alignments[state->alignment_count++] = alignment;
    bool ok = true;
    for (ef_theme theme = 0; ok && theme < EF_THEME_COUNT; theme++) {
        ef_layer *layer = &state->layers[theme];
        if (layer->band != NULL && GDALGetBandDataset(layer->band) == dataset &&
            !alignment->is_on_grid) {
            state->warps[theme] = ef_warp_new(alignment, rule_for(theme), read_layer, layer, error);
            ok = state->warps[theme] != NULL;
        }
    }
    if (!is_fuel && !alignment->is_on_grid && !ef_is_laid_like(dataset, state->datasets[EF_FUEL])) {
        ef_buffer_print(&self->warnings, "%s: is aligned to the fuel layer (%s)\n", path,
                        alignment->difference);
    }
    return ok;
}

static void note_fuel_option(ef_landscape *self, const ef_layer *fuel) {
    const char *option = GDALGetMetadataItem(fuel->band, "FUEL_MODEL_OPTION", NULL);
    if (option != NULL && (strcmp(option, "2") == 0 || strcmp(option, "3") == 0) &&
        fuel->map.count == 0) {
        ef_buffer_print(&self->warnings,
                        "%s: its header asks for a fuel conversion file, but its fuel codes are "
                        "used as they are; name that file as fuel_map\n",
                        fuel->path);
    }
}

static bool open_one_file(ef_landscape *self, const char *path, ef_error *error) {
    ef_rasters *state = self->state;
    GDALDatasetH dataset = state->datasets[EF_FUEL] = ef_gdal_open_raster(path, error);
    int numbers[EF_THEME_COUNT];
    if (dataset == NULL || !ef_find_bands(dataset, path, numbers, error)) {
        return false;
    }
    state->is_wide_lcp = ef_gdal_has_long_rows(dataset, "LCP");
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        if (numbers[theme] != 0 &&
            !add_layer(state, theme, path, GDALGetRasterBand(dataset, numbers[theme]), error)) {
            return false;
        }
    }
    return ef_choose_grid(self, dataset, path, error) && align_layers(self, dataset, path, error);
}

static bool open_layer(ef_landscape *self, ef_theme theme, ef_error *error) {
    ef_rasters *state = self->state;
    const char *path = text_setting(state, ef_theme_name(theme));
    if (path == NULL) {
        return true;
    }
    GDALDatasetH dataset = state->datasets[theme] = ef_gdal_open_raster(path, error);
    if (dataset == NULL) {
        return false;
    }
    return ef_gdal_has_one_band(dataset, path, error) &&
           add_layer(state, theme, path, GDALGetRasterBand(dataset, 1), error) &&
           (theme != EF_FUEL || ef_choose_grid(self, dataset, path, error)) &&
           align_layers(self, dataset, path, error);
}

static bool open_layers(ef_landscape *self, ef_error *error) {
    bool ok = open_layer(self, EF_FUEL, error);
    for (ef_theme theme = 0; ok && theme < EF_THEME_COUNT; theme++) {
        ok = theme == EF_FUEL || open_layer(self, theme, error);
    }
    return ok;
}

static bool check_pairs(const ef_layer *layers, ef_error *error) {
    if (layers[EF_ELEVATION].band == NULL &&
        (layers[EF_SLOPE].band == NULL) != (layers[EF_ASPECT].band == NULL)) {
        return ef_bad_input(error, "landscape: slope and aspect are of no use alone; give both, or "
                                   "give elevation");
    }
    if (layers[EF_ASPECT].turn_deg != 0.0 && layers[EF_ASPECT].band == NULL) {
        return ef_bad_input(error, "landscape: aspect_turn is of no use without aspect");
    }
    return layers[EF_HEIGHT].band == NULL || layers[EF_COVER].band != NULL ||
           ef_bad_input(error, "landscape: canopy_height is of no use without canopy_cover");
}

static const char *without(const ef_layer *layers, ef_theme theme) {
    if (theme == EF_SLOPE || theme == EF_ASPECT) {
        return layers[EF_ELEVATION].band != NULL ? "from the elevation" : "none, so flat";
    }
    return theme == EF_HEIGHT && layers[EF_COVER].band != NULL ? "none, so 15 m" : "none";
}

/* Fuel codes may be mapped from any layer, so its name is not judged. */
static void note_labels(ef_landscape *self, const ef_layer *layer) {
    const ef_band_name *name = ef_name_of_band(layer->band);
    if (name != NULL && name->theme != layer->theme && layer->theme != EF_FUEL) {
        ef_buffer_print(&self->warnings,
                        "%s: its band is named \"%.60s\", but is taken as the %s; is it the right "
                        "file?\n",
                        layer->path, GDALGetDescription(layer->band), ef_theme_name(layer->theme));
    }
    const char *label = GDALGetRasterUnitType(layer->band);
    const char *setting = ef_theme_unit_setting(layer->theme);
    if (layer->unit_is_default && setting != NULL && *label != '\0' && !EQUAL(label, "unknown")) {
        ef_buffer_print(&self->warnings,
                        "%s: gives its %s in \"%.40s\", which is not understood, so it is taken "
                        "as %s; convert it, or set %s\n",
                        layer->path, ef_theme_name(layer->theme), label, layer->unit->name,
                        setting);
    }
}

static void describe_layers(ef_landscape *self, const ef_layer *layers) {
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        const ef_layer *layer = &layers[theme];
        ef_buffer_print(&self->description, "%s: ", ef_theme_name(theme));
        if (layer->band == NULL) {
            ef_buffer_print(&self->description, "%s\n", without(layers, theme));
            continue;
        }
        ef_buffer_print(&self->description, "band %d of %s", GDALGetBandNumber(layer->band),
                        CPLGetFilename(layer->path));
        if (theme != EF_FUEL) {
            ef_buffer_print(&self->description, ", in %s (%s)", layer->unit->name,
                            layer->unit_origin);
        }
        if (layer->turn_deg != 0.0) {
            ef_buffer_print(&self->description, ", turned by %+g", layer->turn_deg);
        }
        ef_buffer_print(&self->description, "\n");
        note_labels(self, layer);
    }
    const ef_layer *elevation = &layers[EF_ELEVATION];
    if (elevation->band != NULL && elevation->unit_is_default && self->own_unit_m < 1.0) {
        ef_buffer_print(&self->warnings,
                        "%s: the map is in feet, but the elevation states no unit and is taken "
                        "as metres; set elevation_unit to \"ft\" or \"m\"\n",
                        elevation->path);
    }
    if (layers[EF_COVER].band != NULL && layers[EF_HEIGHT].band == NULL) {
        ef_buffer_print(&self->warnings,
                        "%s: there is canopy cover but no canopy height, so it is taken as %g m\n",
                        layers[EF_COVER].path, EF_USUAL_CANOPY_M);
    }
}

static bool sum_rasters(const ef_landscape *self, uint32_t *checksum, ef_error *error) {
    const ef_rasters *state = self->state;
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        const ef_layer *layer = &state->layers[theme];
        uint32_t sum = 0;
        if (state->datasets[theme] != NULL &&
            !ef_checksum_dataset(state->datasets[theme], &sum, error)) {
            return false;
        }
        const double numbers[] = {sum, layer->scale, layer->offset, layer->turn_deg,
                                  layer->band != NULL ? layer->unit->most : 0.0};
        ef_checksum_numbers(checksum, numbers, EF_COUNT(numbers));
        for (size_t i = 0; i < layer->map.count; i++) {
            const ef_fuel_pair *pair = &layer->map.pairs[i];
            ef_checksum_numbers(checksum, (const double[]){pair->from, pair->to}, 2);
        }
    }
    return true;
}

static void free_rasters(void *pointer) {
    ef_rasters *state = pointer;
    ef_gdal_enter();
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        ef_layer_close(&state->layers[theme]);
        ef_warp_free(state->warps[theme]);
        ef_alignment_free(state->alignments[theme]);
        if (state->datasets[theme] != NULL) {
            GDALClose(state->datasets[theme]);
        }
    }
    ef_gdal_leave();
    json_decref(state->settings);
    free(state->values.items);
    free(state);
}

bool ef_rasters_open(ef_landscape *self, json_t *settings, ef_error *error) {
    ef_rasters *state = calloc(1, sizeof *state);
    *self = (ef_landscape){.state = state,
                           .read = ef_rasters_read,
                           .scan = ef_rasters_scan,
                           .check = ef_rasters_check,
                           .sum = sum_rasters,
                           .free = free_rasters};
    if (state == NULL) {
        return ef_out_of_memory(error);
    }
    state->settings = json_deep_copy(settings);
    if (state->settings == NULL) {
        return ef_out_of_memory(error);
    }
    const char *path = text_setting(state, "file");
    ef_gdal_enter();
    bool ok = check_settings(settings, error) &&
              (path != NULL ? open_one_file(self, path, error) : open_layers(self, error));
    state->layers[EF_ASPECT].turn_deg =
        json_number_value(json_object_get(settings, "aspect_turn_deg"));
    ok =
        ok && check_pairs(state->layers, error) &&
        ef_fuel_map_read(&state->layers[EF_FUEL].map, json_object_get(settings, "fuel_map"), error);
    if (ok) {
        note_fuel_option(self, &state->layers[EF_FUEL]);
        describe_layers(self, state->layers);
        state->opening_warnings_length = self->warnings.length;
    }
    ef_gdal_leave();
    return ok;
}
