#include "lib/geo/layer.h"

#include <ctype.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "lib/geo/band.h"
#include "lib/geo/band_names.h"
#include "lib/geo/terrain.h"

#define FOOT_M 0.3048

typedef struct {
    const char *name;
    const char *unit_setting;
    const char *unit_key; /* GDAL's name for the unit in an .lcp header; copies keep it */
    const char *advice;   /* for a value out of range */
} theme_facts;

static const theme_facts themes[EF_THEME_COUNT] = {
    {"elevation", "elevation_unit", "ELEVATION_UNIT",
     "if it is in feet, set elevation_unit = \"ft\""},
    {"slope", "slope_unit", "SLOPE_UNIT", "if it is in percent, set slope_unit = \"percent\""},
    {"aspect", NULL, "ASPECT_UNIT", "check that this layer is the aspect"},
    {"fuel", NULL, NULL, "fuel codes are whole numbers, so resample them with gdalwarp -r near"},
    {"canopy_cover", NULL, "CANOPY_COV_UNIT", "check that this layer is the canopy cover"},
    {"canopy_height", "canopy_height_unit", "CANOPY_HT_UNIT", "check canopy_height_unit"},
};

static double from_percent_slope(double stored) {
    return atan(stored / 100.0) / EF_RAD_PER_DEG;
}

static double from_azimuth(double stored) {
    return stored < 0.0 ? EF_FLAT : ef_compass_deg(stored);
}

static double from_grass_degrees(double stored) {
    return stored < 0.0 ? EF_FLAT : ef_compass_deg(90.0 - stored);
}

/* 1 is east, each next one is 15 degrees anticlockwise, and 25 is flat. */
static double from_grass_category(double stored) {
    return stored < 1.0 || stored > 24.0 ? EF_FLAT : from_grass_degrees((stored - 1.0) * 15.0);
}

/* The cover that FARSITE takes for each class. Both 0 and 99 stand for none. */
static double from_cover_class(double stored) {
    static const double covers[] = {0.0, 0.10, 0.30, 0.60, 0.75};
    if (stored == 99.0) {
        return 0.0;
    }
    return stored <= 4.0 && stored == floor(stored) ? covers[(int)stored] : NAN;
}

static double from_fuel_code(double stored) {
    return stored == floor(stored) ? stored : NAN;
}

/* A theme's first unit is LANDFIRE's. */
static const ef_layer_unit units[] = {
    {EF_ELEVATION, "m", "0", "metres", -500, 9000, 1.0, NULL},
    {EF_ELEVATION, "ft", "1", "feet", -1600, 30000, FOOT_M, NULL},
    {EF_SLOPE, "degrees", "0", "degrees", 0, 90, 1.0, NULL},
    {EF_SLOPE, "percent", "1", "percent", 0, 10000, 0.0, from_percent_slope},
    {EF_ASPECT, NULL, "2", "compass degrees", -1, 360, 0.0, from_azimuth},
    {EF_ASPECT, NULL, "1", "degrees anticlockwise from east", -1, 360, 0.0, from_grass_degrees},
    {EF_ASPECT, NULL, "0", "GRASS categories 1 to 25", -1, 25, 0.0, from_grass_category},
    {EF_FUEL, NULL, NULL, "fuel model numbers", INT32_MIN, INT32_MAX, 0.0, from_fuel_code},
    {EF_COVER, NULL, "1", "percent", 0, 100, 0.01, NULL},
    {EF_COVER, NULL, "0", "classes 0 to 4", 0, 99, 0.0, from_cover_class},
    {EF_HEIGHT, "dm", "3", "tenths of a metre", 0, EF_TALLEST_CANOPY_M * 10, 0.1, NULL},
    {EF_HEIGHT, "m", "1", "metres", 0, EF_TALLEST_CANOPY_M, 1.0, NULL},
    {EF_HEIGHT, "ft", "2", "feet", 0, EF_TALLEST_CANOPY_M / FOOT_M, FOOT_M, NULL},
    {EF_HEIGHT, NULL, "4", "tenths of a foot", 0, EF_TALLEST_CANOPY_M * 10 / FOOT_M, FOOT_M / 10,
     NULL},
};

const char *ef_theme_name(ef_theme theme) {
    return themes[theme].name;
}

const char *ef_theme_unit_setting(ef_theme theme) {
    return themes[theme].unit_setting;
}

static bool same(const char *a, const char *b) {
    return a != NULL && b != NULL && strcasecmp(a, b) == 0;
}

/* With neither a setting nor a code, the theme's first. */
static const ef_layer_unit *find_unit(ef_theme theme, const char *setting, const char *code) {
    for (const ef_layer_unit *unit = units; unit < units + EF_COUNT(units); unit++) {
        if (unit->theme == theme && ((setting == NULL && code == NULL) ||
                                     same(unit->setting, setting) || same(unit->code, code))) {
            return unit;
        }
    }
    return NULL;
}

/* A band's label for its unit as a scenario would name it, or NULL. Only its letters and digits
 * count, in any case. */
static const char *setting_for(const char *label) {
    static const char *const spellings[][2] = {
        {"m", " m metre metres meter meters "},
        {"dm", " dm decimetre decimetres decimeter decimeters mx10 metresx10 metersx10 meters10 "},
        {"ft", " ft foot feet ftus usft footus usfoot feetus usfeet ussurveyfoot ussurveyfeet "
               "internationalfoot internationalfeet footinternational "},
        {"percent", " % percent pct percentrise "},
        {"degrees", " deg degree degrees "},
    };
    char word[32] = " ";
    size_t length = 1;
    for (; *label != '\0' && length < sizeof word - 2; label++) {
        if (isalnum((unsigned char)*label) || *label == '%') {
            word[length++] = *label;
        }
    }
    word[length] = ' ';
    for (size_t i = 0; i < EF_COUNT(spellings); i++) {
        if (strcasestr(spellings[i][1], word) != NULL) {
            return spellings[i][0];
        }
    }
    return NULL;
}

/* The unit that a band's own label, its name or its vertical datum gives, or NULL. */
static const ef_layer_unit *labelled_unit(const ef_layer *self) {
    const char *setting = setting_for(GDALGetRasterUnitType(self->band));
    const ef_band_name *name = ef_name_of_band(self->band);
    if (setting == NULL && name != NULL) {
        setting = name->unit;
    }
    if (setting != NULL) {
        return find_unit(self->theme, setting, NULL);
    }
    OGRSpatialReferenceH map = GDALGetSpatialRef(GDALGetBandDataset(self->band));
    if (self->theme == EF_ELEVATION && map != NULL && OSRIsCompound(map)) {
        bool in_feet = fabs(OSRGetTargetLinearUnits(map, "VERT_CS", NULL) - FOOT_M) < 1e-4;
        return find_unit(self->theme, in_feet ? "ft" : "m", NULL);
    }
    return NULL;
}

static bool choose_unit(ef_layer *self, const char *setting, ef_error *error) {
    const theme_facts *facts = &themes[self->theme];
    if (setting != NULL) {
        self->unit = find_unit(self->theme, setting, NULL);
        self->unit_origin = "as set";
        return self->unit != NULL ||
               ef_bad_input(error, "landscape: %s cannot be \"%s\"", facts->unit_setting, setting);
    }
    const char *code =
        facts->unit_key != NULL ? GDALGetMetadataItem(self->band, facts->unit_key, NULL) : NULL;
    self->unit = code != NULL ? find_unit(self->theme, NULL, code) : labelled_unit(self);
    self->unit_origin = "as the file says";
    if (self->unit == NULL && code != NULL) {
        return ef_bad_input(error, "%s: its header gives %s the unknown unit code %s; %s%s",
                            self->path, facts->name, code,
                            facts->unit_setting != NULL ? "set " : "export it again",
                            facts->unit_setting != NULL ? facts->unit_setting : "");
    }
    if (self->unit == NULL) {
        self->unit = find_unit(self->theme, NULL, NULL);
        self->unit_origin = "by default";
        self->unit_is_default = true;
    }
    return true;
}

bool ef_layer_init(ef_layer *self, ef_theme theme, const char *path, GDALRasterBandH band,
                   const char *unit, ef_error *error) {
    double nodata = ef_band_nodata(band);
    /* A GeoTIFF has one nodata value for all its bands, and 0 is a true slope, aspect or canopy. */
    bool zero_is_true = theme != EF_FUEL && theme != EF_ELEVATION;
    bool flat_is_true = theme == EF_ASPECT && nodata == EF_FLAT;
    *self = (ef_layer){
        .theme = theme,
        .path = path,
        .band = band,
        .nodata = !(nodata == 0.0 && zero_is_true) && !flat_is_true ? nodata : NAN,
        .scale = GDALGetRasterScale(band, NULL),
        .offset = GDALGetRasterOffset(band, NULL),
        .known = calloc(UINT16_MAX + 1, sizeof *self->known),
    };
    return self->known != NULL ? choose_unit(self, unit, error) : ef_out_of_memory(error);
}

void ef_layer_close(ef_layer *self) {
    free(self->known);
    free(self->map.pairs);
}

/* Files often leave these marks undeclared, and an .lcp has no way to declare one. */
static bool is_nodata(const ef_layer *self, double stored) {
    return isnan(stored) || stored == self->nodata || stored == EF_USUAL_NODATA ||
           stored == INT16_MAX || stored == INT16_MIN;
}

static bool convert(const ef_layer *self, int32_t row, int32_t column, double *value,
                    ef_error *error) {
    const ef_layer_unit *unit = self->unit;
    if (is_nodata(self, *value)) {
        *value = NAN;
        return true;
    }
    double stored = *value * self->scale + self->offset;
    *value = NAN;
    if (stored >= unit->least && stored <= unit->most) {
        *value = unit->convert != NULL ? unit->convert(stored) : stored * unit->factor;
    }
    if (isnan(*value)) {
        return ef_bad_input(error,
                            "%s: row %d, column %d: %s %g cannot be right in %s; %s; if it "
                            "marks missing data, declare it with gdal_translate -a_nodata",
                            self->path, row, column, themes[self->theme].name, stored, unit->name,
                            themes[self->theme].advice);
    }
    if (self->turn_deg != 0.0 && *value != EF_FLAT) {
        *value = ef_compass_deg(*value + self->turn_deg);
    }
    if (self->map.count > 0) {
        *value = ef_fuel_map_apply(&self->map, (int32_t)*value);
    }
    return true;
}

/* Most layers hold a few small whole numbers, so each of those is converted once. */
static bool convert_row(const ef_layer *self, int32_t row, ef_window window, double *values,
                        ef_error *error) {
    uint64_t *known = self->known;
    for (int32_t i = 0; i < window.columns; i++) {
        int32_t whole = fabs(values[i]) <= INT16_MAX ? (int32_t)values[i] : 0;
        uint64_t *entry = whole == values[i] ? &known[(uint16_t)whole] : NULL;
        uint64_t bits = entry != NULL ? ~*entry : UINT64_MAX;
        if (bits != UINT64_MAX) {
            memcpy(&values[i], &bits, sizeof bits);
        } else if (!convert(self, row, window.column + i, &values[i], error)) {
            return false;
        } else if (entry != NULL) {
            memcpy(&bits, &values[i], sizeof bits);
            *entry = ~bits;
        }
    }
    return true;
}

bool ef_layer_read(const ef_layer *self, ef_window window, double *values, size_t stride,
                   ef_error *error) {
    bool ok = ef_band_read(self->band, self->path, window, values, stride, error);
    for (int32_t i = 0; ok && i < window.rows; i++) {
        ok = convert_row(self, window.row + i, window, values + (size_t)i * stride, error);
    }
    return ok;
}
