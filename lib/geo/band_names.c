#include "lib/geo/band_names.h"

#include <ctype.h>
#include <string.h>

#include "emberfed/memory.h"

enum {
    BANDS_WITHOUT_CANOPY = 5,
    BANDS_WITH_CANOPY = 8,
    SHORTEST_STEM = 4, /* a shorter word counts only with no letter beside it */
};

/* The first that fits counts, so "elevation_slope" is a slope. */
static const ef_band_name names[] = {
    {"cbh", EF_THEME_COUNT, NULL},
    {"cbd", EF_THEME_COUNT, NULL},
    {"base height", EF_THEME_COUNT, NULL},
    {"base_height", EF_THEME_COUNT, NULL},
    {"bulk", EF_THEME_COUNT, NULL},
    {"slpp", EF_SLOPE, "percent"},
    {"slpd", EF_SLOPE, "degrees"},
    {"slp", EF_SLOPE, NULL},
    {"slope", EF_SLOPE, NULL},
    {"asp", EF_ASPECT, NULL},
    {"aspect", EF_ASPECT, NULL},
    {"elev", EF_ELEVATION, NULL},
    {"dem", EF_ELEVATION, NULL},
    {"fuel", EF_FUEL, NULL},
    {"fbfm", EF_FUEL, NULL},
    {"f40", EF_FUEL, NULL},
    {"f13", EF_FUEL, NULL},
    {"cover", EF_COVER, NULL},
    {"cc", EF_COVER, NULL},
    {"canopy height", EF_HEIGHT, NULL},
    {"canopy_height", EF_HEIGHT, NULL},
    {"stand height", EF_HEIGHT, NULL},
    {"ch", EF_HEIGHT, NULL},
};

static bool has_word(const char *text, const char *word) {
    size_t length = strlen(word);
    for (const char *at = text; (at = strcasestr(at, word)) != NULL; at++) {
        if (length >= SHORTEST_STEM || ((at == text || !isalpha((unsigned char)at[-1])) &&
                                        !isalpha((unsigned char)at[length]))) {
            return true;
        }
    }
    return false;
}

const ef_band_name *ef_name_of_band(GDALRasterBandH band) {
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        if (has_word(GDALGetDescription(band), names[i].word)) {
            return &names[i];
        }
    }
    return NULL;
}

static bool find_by_names(GDALDatasetH dataset, int *numbers) {
    memset(numbers, 0, EF_THEME_COUNT * sizeof *numbers);
    for (int number = 1; number <= GDALGetRasterCount(dataset); number++) {
        const ef_band_name *name = ef_name_of_band(GDALGetRasterBand(dataset, number));
        if (name == NULL || (name->theme != EF_THEME_COUNT && numbers[name->theme] != 0)) {
            return false;
        }
        if (name->theme != EF_THEME_COUNT) {
            numbers[name->theme] = number;
        }
    }
    return numbers[EF_FUEL] != 0;
}

bool ef_find_bands(GDALDatasetH dataset, const char *path, int numbers[EF_THEME_COUNT],
                   ef_error *error) {
    int bands = GDALGetRasterCount(dataset);
    if (bands > 1 && find_by_names(dataset, numbers)) {
        return true;
    }
    if (bands < BANDS_WITHOUT_CANOPY) {
        return ef_bad_input(error,
                            "%s: has %d band%s, and a landscape in one file has eight: elevation, "
                            "slope, aspect, fuel and four of canopy; if it holds only fuels, name "
                            "it as fuel, not as file",
                            path, bands, bands == 1 ? "" : "s");
    }
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        int number = (int)theme + 1;
        GDALRasterBandH band = number <= bands ? GDALGetRasterBand(dataset, number) : NULL;
        const ef_band_name *name = band != NULL ? ef_name_of_band(band) : NULL;
        if (name != NULL && name->theme != theme) {
            return ef_bad_input(error,
                                "%s: band %d is named \"%s\", but must hold the %s; put the bands "
                                "in order with gdal_translate -b",
                                path, number, GDALGetDescription(band), ef_theme_name(theme));
        }
        /* In a FARSITE file of seven bands, the last two are ground fuels. */
        bool is_duff = theme == EF_HEIGHT && bands == BANDS_WITH_CANOPY - 1 && name == NULL;
        numbers[theme] = band != NULL && !is_duff ? number : 0;
    }
    return true;
}
