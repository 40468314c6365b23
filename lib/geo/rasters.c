#include "lib/geo/rasters.h"

#include <cpl_string.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "lib/geo/alignment.h"
#include "lib/geo/guard.h"

enum {
    BANDS_WITHOUT_CANOPY = 5,
    BANDS_WITH_CANOPY = 8,
    LCP_HEADER_SIZE = 7316,
};

static const char *text_setting(const ef_rasters *state, const char *key) {
    return key != NULL ? json_string_value(json_object_get(state->settings, key)) : NULL;
}

static bool check_settings(json_t *settings, ef_error *error) {
    bool one_file = json_object_get(settings, "file") != NULL;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(settings, key, value) {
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

/* What only a FARSITE file can have wrong. */
static bool check_lcp(ef_landscape *self, GDALDatasetH dataset, const char *path, ef_error *error) {
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    double size =
        LCP_HEADER_SIZE + 2.0 * GDALGetRasterCount(dataset) * self->grid.columns * self->grid.rows;
    struct stat status;
    if (strcmp(driver, "LCP") == 0 && stat(path, &status) == 0 && (double)status.st_size < size) {
        return ef_bad_input(error, "%s: is cut short: it has %.0f bytes, and its header needs %.0f",
                            path, (double)status.st_size, size);
    }
    const char *option =
        GDALGetMetadataItem(GDALGetRasterBand(dataset, EF_FUEL + 1), "FUEL_MODEL_OPTION", NULL);
    if (option != NULL && (strcmp(option, "2") == 0 || strcmp(option, "3") == 0)) {
        ef_buffer_print(&self->warnings,
                        "%s: its header asks for a fuel conversion file, but its fuel codes are "
                        "used as they are\n",
                        path);
    }
    return true;
}

static bool open_one_file(ef_landscape *self, const char *path, ef_error *error) {
    ef_rasters *state = self->state;
    GDALDatasetH dataset = state->datasets[EF_FUEL] = ef_gdal_open_raster(path, error);
    if (dataset == NULL) {
        return false;
    }
    int bands = GDALGetRasterCount(dataset);
    if (bands < BANDS_WITHOUT_CANOPY) {
        return ef_bad_input(error,
                            "%s: has %d band%s, and a landscape in one file has eight: elevation, "
                            "slope, aspect, fuel and four of canopy; if it holds only fuels, name "
                            "it as fuel, not as file",
                            path, bands, bands == 1 ? "" : "s");
    }
    state->is_wide_lcp = ef_gdal_has_long_rows(dataset, "LCP");
    /* In a FARSITE file of seven bands, the last two are ground fuels. */
    bool has_height = bands >= BANDS_WITH_CANOPY || bands == EF_HEIGHT + 1;
    for (ef_theme theme = 0; theme < (has_height ? EF_THEME_COUNT : EF_HEIGHT); theme++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, (int)theme + 1);
        ef_theme named = ef_theme_of_band(band);
        if (named != theme && named != EF_THEME_COUNT) {
            return ef_bad_input(error,
                                "%s: band %d is named \"%s\", but must hold the %s; put the bands "
                                "in order with gdal_translate -b",
                                path, (int)theme + 1, GDALGetDescription(band),
                                ef_theme_name(theme));
        }
        if (!add_layer(state, theme, path, band, error)) {
            return false;
        }
    }
    return ef_align_first(self, dataset, path, error) && check_lcp(self, dataset, path, error);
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
    if (GDALGetRasterCount(dataset) != 1) {
        return ef_bad_input(error,
                            "%s: has %d bands, and the %s layer must have one; name a whole "
                            "landscape as file, or pick a band with gdal_translate -b",
                            path, GDALGetRasterCount(dataset), ef_theme_name(theme));
    }
    return add_layer(state, theme, path, GDALGetRasterBand(dataset, 1), error) &&
           (theme == EF_FUEL ? ef_align_first(self, dataset, path, error)
                             : ef_align_next(self, state->datasets[EF_FUEL],
                                             state->layers[EF_FUEL].path, dataset, path, error));
}

static bool open_layers(ef_landscape *self, ef_error *error) {
    const ef_layer *layers = ((ef_rasters *)self->state)->layers;
    bool ok = open_layer(self, EF_FUEL, error);
    for (ef_theme theme = 0; ok && theme < EF_THEME_COUNT; theme++) {
        ok = theme == EF_FUEL || open_layer(self, theme, error);
    }
    if (ok && layers[EF_ELEVATION].band == NULL &&
        (layers[EF_SLOPE].band == NULL) != (layers[EF_ASPECT].band == NULL)) {
        return ef_bad_input(error, "landscape: slope and aspect are of no use alone; give both, or "
                                   "give elevation");
    }
    if (ok && layers[EF_HEIGHT].band != NULL && layers[EF_COVER].band == NULL) {
        return ef_bad_input(error, "landscape: canopy_height is of no use without canopy_cover");
    }
    return ok;
}

static const char *without(const ef_layer *layers, ef_theme theme) {
    if (theme == EF_SLOPE || theme == EF_ASPECT) {
        return layers[EF_ELEVATION].band != NULL ? "from the elevation" : "none, so flat";
    }
    return theme == EF_HEIGHT && layers[EF_COVER].band != NULL ? "none, so 15 m" : "none";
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
        ef_buffer_print(&self->description, "\n");
    }
    if (layers[EF_COVER].band != NULL && layers[EF_HEIGHT].band == NULL) {
        ef_buffer_print(&self->warnings,
                        "%s: there is canopy cover but no canopy height, so it is taken as %g m\n",
                        layers[EF_COVER].path, EF_USUAL_CANOPY_M);
    }
}

static bool sum_file(const char *path, uint32_t *sum, ef_error *error) {
    unsigned char bytes[1U << 16U];
    uLong crc = 0;
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return ef_bad_input(error, "%s: cannot open: %s", path, strerror(errno));
    }
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, file)) > 0;) {
        crc = crc32(crc, bytes, (uInt)size);
    }
    bool ok = !ferror(file) || errno == EISDIR ||
              ef_bad_input(error, "%s: cannot read: %s", path, strerror(errno));
    fclose(file);
    *sum += (uint32_t)crc;
    return ok;
}

/* Files are added in any order. Those that a viewer leaves beside a raster do not count. */
static bool sum_dataset(GDALDatasetH dataset, uint32_t *sum, ef_error *error) {
    ef_gdal_enter();
    char **paths = GDALGetFileList(dataset);
    bool ok = true;
    for (char **path = paths; ok && path != NULL && *path != NULL; path++) {
        const char *extension = CPLGetExtension(*path);
        bool incidental =
            EQUAL(extension, "xml") || EQUAL(extension, "ovr") || EQUAL(extension, "aux");
        ok = incidental || sum_file(*path, sum, error);
    }
    CSLDestroy(paths);
    ef_gdal_leave();
    return ok;
}

static bool sum_rasters(const ef_landscape *self, uint32_t *checksum, ef_error *error) {
    const ef_rasters *state = self->state;
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        const ef_layer *layer = &state->layers[theme];
        uint32_t sum = 0;
        if (state->datasets[theme] != NULL && !sum_dataset(state->datasets[theme], &sum, error)) {
            return false;
        }
        const double numbers[] = {sum, layer->scale, layer->offset,
                                  layer->band != NULL ? layer->unit->most : 0.0};
        ef_checksum_numbers(checksum, numbers, EF_COUNT(numbers));
    }
    return true;
}

static void free_rasters(void *pointer) {
    ef_rasters *state = pointer;
    ef_gdal_enter();
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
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
    *self = (ef_landscape){
        .state = state, .read = ef_rasters_read, .sum = sum_rasters, .free = free_rasters};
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
    if (ok) {
        describe_layers(self, state->layers);
        state->opening_warnings_length = self->warnings.length;
    }
    ef_gdal_leave();
    return ok;
}
