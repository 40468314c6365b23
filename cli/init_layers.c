/* Finds a landscape's layers by the names of its files, as LANDFIRE and people give them. */
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/init.h"

enum {
    LANDSCAPE_BANDS = 5
};

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The words that name each layer, the best first, and those that show a file to be another. */
typedef struct {
    const char *setting;
    const char *const *words;
    const char *const *others;
} layer_words;

static const layer_words layers[] = {
    {"fuel", WORDS("f40", "fbfm40", "f13", "fbfm13", "fbfm", "fuel", "fuels", "fuelmodel", "fm"),
     WORDS("load", "depth", "height", "cover")},
    {"elevation", WORDS("elev", "elevation", "dem", "dtm"),
     WORDS("slpd", "slp", "slope", "slpp", "asp", "aspect", "hillshade", "shade", "hs")},
    {"slope", WORDS("slpd", "slp", "slope", "slpp"), WORDS("asp", "aspect")},
    {"aspect", WORDS("asp", "aspect"), WORDS("hillshade")},
    {"canopy_cover", WORDS("cc", "cover", "canopycover", "canopy"),
     WORDS("height", "ht", "hgt", "cbh", "cbd", "density", "fuel", "vegetation")},
    {"canopy_height", WORDS("ch", "height", "canopyheight"),
     WORDS("fuel", "vegetation", "elev", "elevation", "dem", "cc", "cover")},
};

/* The words by which a layer's name gives its unit. */
static const struct {
    const char *layer;
    const char *setting;
    const char *unit;
    const char *const *words;
} units[] = {
    {"slope", "slope_unit", "percent", WORDS("slpp", "percent", "pct")},
    {"elevation", "elevation_unit", "ft", WORDS("ft", "feet")},
    {"canopy_height", "canopy_height_unit", "ft", WORDS("ft", "feet")},
};

/* Other layers, whose names hold those words too. */
static const char *const *const strangers = WORDS("base", "bulk", "moisture", "land", "flame");

static const char *const *const endings =
    WORDS(".tif", ".tiff", ".asc", ".txt", ".img", ".bil", ".flt", ".vrt", ".nc", ".gpkg", ".sdat",
          ".rst", ".grd");

typedef EF_LIST(char *) path_list;

static const char *name_of(const char *path) {
    return strrchr(path, '/') + 1;
}

static bool ends_with(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot != NULL && strcasecmp(dot, ending) == 0;
}

/* The place in `words` of the first that stands in a file's name with no letter beside it, or -1.
 */
static int find_word(const char *path, const char *const *words) {
    const char *name = name_of(path);
    for (int i = 0; words[i] != NULL; i++) {
        for (const char *at = name; (at = strcasestr(at, words[i])) != NULL; at++) {
            if ((at == name || !isalpha((unsigned char)at[-1])) &&
                !isalpha((unsigned char)at[strlen(words[i])])) {
                return i;
            }
        }
    }
    return -1;
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool may_be_raster(const char *path) {
    bool known = ends_with(path, ".lcp") || is_folder(path);
    for (const char *const *ending = endings; !known && *ending != NULL; ending++) {
        known = ends_with(path, *ending);
    }
    return known && *name_of(path) != '.';
}

static bool list_rasters(const char *folder, path_list *paths, ef_error *error) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    bool ok = count >= 0 || ef_bad_input(error, "%s: cannot read it: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        char *path = ef_format("%s/%s", folder, entries[i]->d_name);
        if (path == NULL || (may_be_raster(path) && !EF_PUSH(*paths, path))) {
            ok = ef_out_of_memory(error);
        }
        if (paths->count == 0 || paths->items[paths->count - 1] != path) {
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static bool set_path(json_t *settings, const char *key, const char *path, ef_error *error) {
    for (const char *at = path; *at != '\0'; at++) {
        if (iscntrl((unsigned char)*at)) {
            return ef_bad_input(error,
                                "%.*s...: a scenario cannot name a path that holds a line "
                                "break or other control character; rename it",
                                (int)(at - path), path);
        }
    }
    return json_object_set_new(settings, key, json_string(path)) == 0 ||
           ef_bad_input(error, "%s: the path is not UTF-8; rename it", path);
}

/* How well a file would do as a layer or, with none, as the whole: 0 is best, and -1 is not. */
static int rank_of(const char *path, const layer_words *layer) {
    if (layer == NULL) {
        return ends_with(path, ".lcp") ? 0 : ef_raster_band_count(path) >= LANDSCAPE_BANDS ? 1 : -1;
    }
    bool is_other = find_word(path, strangers) >= 0 || find_word(path, layer->others) >= 0 ||
                    ends_with(path, ".lcp");
    int rank = is_other ? -1 : find_word(path, layer->words);
    /* A grid that cannot be read is kept, so that its fault is told. */
    bool is_doubtful = is_folder(path) || ends_with(path, ".txt") || ends_with(path, ".gpkg");
    return rank >= 0 && is_doubtful && ef_raster_band_count(path) == 0 ? -1 : rank;
}

static bool choose(const path_list *paths, const layer_words *layer, json_t *settings,
                   ef_buffer *notes, ef_error *error) {
    const char *key = layer != NULL ? layer->setting : "file";
    const char *best = NULL;
    int best_rank = 0;
    size_t count = 0;
    for (size_t i = 0; i < paths->count; i++) {
        int rank = rank_of(paths->items[i], layer);
        count += rank >= 0;
        if (rank >= 0 && (best == NULL || rank < best_rank)) {
            best = paths->items[i];
            best_rank = rank;
        }
    }
    if (best == NULL || !set_path(settings, key, best, error)) {
        return best == NULL;
    }
    if (count > 1) {
        ef_buffer_print(notes, "%zu files could be the landscape's %s, and %s was taken.\n", count,
                        key, name_of(best));
    }
    return true;
}

static void drop_useless(json_t *settings, const char *key, const char *needed, ef_buffer *notes) {
    if (json_object_get(settings, key) != NULL && json_object_get(settings, needed) == NULL) {
        ef_buffer_print(notes, "The %s is left out, as no %s was found.\n", key, needed);
        json_object_del(settings, key);
    }
}

/* A layer under a name that is not known would otherwise be missed without a word. */
static void note_unused(const path_list *paths, json_t *settings, ef_buffer *notes) {
    const size_t most_named = 8;
    size_t count = 0;
    for (size_t i = 0; json_object_size(settings) < EF_COUNT(layers) && i < paths->count; i++) {
        const char *path = paths->items[i];
        bool is_used = false;
        for (size_t j = 0; j < EF_COUNT(layers); j++) {
            const char *used = json_string_value(json_object_get(settings, layers[j].setting));
            is_used |= used != NULL && strcmp(used, path) == 0;
        }
        if (!is_used && count < most_named && ef_raster_band_count(path) > 0) {
            ef_buffer_print(notes, "%s %.*s", count++ == 0 ? "These rasters are not used:" : ",",
                            (int)strcspn(name_of(path), "\r\n"), name_of(path));
        }
    }
    ef_buffer_print(notes, "%s", count > 0 ? ".\n" : "");
}

/* Feet may be the unit of the map or of its cells, so that guess is told. */
static void take_units(json_t *settings, ef_buffer *notes) {
    for (size_t i = 0; i < EF_COUNT(units); i++) {
        const char *path = json_string_value(json_object_get(settings, units[i].layer));
        if (path != NULL && find_word(path, units[i].words) >= 0) {
            json_object_set_new(settings, units[i].setting, json_string(units[i].unit));
            ef_buffer_print(notes, "The %s is taken to be in %s, by its file's name.\n",
                            units[i].layer, units[i].unit);
        }
    }
}

static bool choose_layers(const path_list *paths, json_t *settings, ef_buffer *notes,
                          ef_error *error) {
    for (size_t i = 0; i < EF_COUNT(layers); i++) {
        if (!choose(paths, &layers[i], settings, notes, error)) {
            return false;
        }
        if (json_object_size(settings) == 0) {
            return true;
        }
    }
    drop_useless(settings, "canopy_height", "canopy_cover", notes);
    if (json_object_get(settings, "elevation") == NULL) {
        drop_useless(settings, "slope", "aspect", notes);
        drop_useless(settings, "aspect", "slope", notes);
    }
    note_unused(paths, settings, notes);
    take_units(settings, notes);
    return true;
}

static bool search_folder(const char *folder, json_t *settings, ef_buffer *notes, ef_error *error) {
    path_list paths = {0};
    bool ok = list_rasters(folder, &paths, error) && choose(&paths, NULL, settings, notes, error) &&
              (json_object_size(settings) > 0 || choose_layers(&paths, settings, notes, error));
    for (size_t i = 0; i < paths.count; i++) {
        free(paths.items[i]);
    }
    free(paths.items);
    return ok && (json_object_size(settings) > 0 ||
                  ef_bad_input(error,
                               "%s: holds no .lcp file, and no raster with fuel, F40 or F13 in its "
                               "name; give the file of fuels itself",
                               folder));
}

/* A link to a file is kept, since the files that go with it lie beside the link. */
static char *absolute(const char *path) {
    if (is_folder(path) || access(path, R_OK) != 0) {
        return realpath(path, NULL);
    }
    const char *slash = strrchr(path, '/');
    char *given = slash != NULL ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    char *folder = given != NULL ? realpath(given, NULL) : NULL;
    char *whole =
        folder != NULL ? ef_format("%s/%s", folder, slash != NULL ? slash + 1 : path) : NULL;
    free(given);
    free(folder);
    return whole;
}

json_t *init_find_layers(const char *path, ef_buffer *notes, ef_error *error) {
    char *whole = absolute(path);
    if (whole == NULL) {
        ef_error_set(error, EF_BAD_INPUT, "%s: cannot open: %s", path, strerror(errno));
        return NULL;
    }
    json_t *settings = json_object();
    int bands = ef_raster_band_count(whole);
    bool ok = settings == NULL ? ef_out_of_memory(error)
              : bands == 0 && is_folder(whole)
                  ? search_folder(whole, settings, notes, error)
                  : set_path(settings, bands == 1 || bands == 2 ? "fuel" : "file", whole, error);
    free(whole);
    if (!ok) {
        json_decref(settings);
        return NULL;
    }
    return settings;
}
