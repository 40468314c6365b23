/* The landscape, in its four forms. */
#include <math.h>

#include "lib/scenario/fuel_map.h"
#include "lib/scenario/fuels.h"
#include "lib/scenario/ground.h"
#include "lib/scenario/topics.h"

enum {
    SIDE_LIMIT = 1000000
};

static const ef_setting raster_settings[] = {
    {"fuel_map", ef_read_fuel_map, .example = "( { from = 7; to = \"GR2\"; } )"},
    {"slope_unit", ef_read_choice, .choices = EF_CHOICES("degrees", "percent")},
    {"canopy_height_unit", ef_read_choice, .choices = EF_CHOICES("dm", "m", "ft")},
    {"aspect_turn", ef_read_quantity, "aspect_turn_deg", .dimension = EF_ANGLE, .least = -180,
     .most = 180},
    {"elevation_unit", ef_read_choice, .choices = EF_CHOICES("m", "ft")},
    {0},
};

static const ef_setting size_settings[] = {
    {"columns", ef_read_whole, .least = 1, .most = SIDE_LIMIT, .required = true, .example = "500"},
    {"rows", ef_read_whole, .least = 1, .most = SIDE_LIMIT, .required = true, .example = "500"},
    {"cell", ef_read_quantity, "cell_m", .dimension = EF_LENGTH, .least = 0.01, .most = 10000,
     .required = true, .example = "30"},
    {0},
};

static const ef_setting file_settings[] = {
    {"file", ef_read_path, .required = true, .example = "\"valley.lcp\""},
    {.members = raster_settings},
    {0},
};

static const ef_setting layer_settings[] = {
    {"fuel", ef_read_path, .required = true, .example = "\"f40.tif\""},
    {"elevation", .read = ef_read_path},
    {"slope", .read = ef_read_path},
    {"aspect", .read = ef_read_path},
    {"canopy_cover", .read = ef_read_path},
    {"canopy_height", .read = ef_read_path},
    {.members = raster_settings},
    {0},
};

static const ef_setting plain_settings[] = {
    {.members = size_settings},
    {"fuel", ef_read_fuel_code, .most = EF_FUEL_CODE_LIMIT, .required = true, .example = "1"},
    {"slope", ef_read_quantity, "slope_deg", .dimension = EF_ANGLE, .most = 85},
    {"aspect", ef_read_quantity, "aspect_deg", EF_A_DIRECTION},
    {"canopy_cover", ef_read_quantity, "canopy_cover_percent", .dimension = EF_PERCENT,
     .most = 100},
    {"canopy_height", ef_read_quantity, "canopy_height_m", .dimension = EF_LENGTH, .most = 120},
    {0},
};

/* It has a seed of its own, so that the ground stays as it is when the scenario's seed changes. */
static const ef_setting generated_settings[] = {
    {"generate", ef_read_choice, .choices = EF_CHOICES("hills")},
    {.members = size_settings},
    {"seed", ef_read_whole, .most = (double)INT64_MAX, .fallback = "1"},
    {0},
};

typedef struct {
    const char *title;
    const char *const *signs; /* any of these settings chooses the form */
    const ef_setting *settings;
} landscape_form;

static const landscape_form forms[] = {
    {"one file", EF_CHOICES("file"), file_settings},
    {"generated", EF_CHOICES("generate"), generated_settings},
    {"a plain grid", EF_CHOICES("columns", "rows", "cell"), plain_settings},
    {"a raster per layer", EF_CHOICES("fuel", "elevation"), layer_settings},
};

static const landscape_form *choose_form(const json_t *written) {
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        for (const char *const *sign = forms[i].signs; *sign != NULL; sign++) {
            if (json_object_get(written, *sign) != NULL) {
                return &forms[i];
            }
        }
    }
    return &forms[0];
}

static bool is_in_any_form(const char *name) {
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        if (ef_setting_named(forms[i].settings, name) != NULL) {
            return true;
        }
    }
    return false;
}

json_t *ef_read_landscape(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    if (!json_is_object(written)) {
        return ef_wrong_type(loader, setting, written, path, "a group");
    }
    const landscape_form *form = choose_form(written);
    const char *name = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(written, next, name, value) {
        if (ef_setting_named(form->settings, name) == NULL && is_in_any_form(name)) {
            ef_fault(loader, ef_member_path(loader, path, name),
                     "does not go with a landscape that is %s; remove it", form->title);
            json_object_del(written, name);
        }
    }
    return ef_read_members(loader, form->settings, written, path);
}

/* On a plain grid, half of each of these pairs says nothing without the other. */
static void check_pairs(ef_loader *loader, const json_t *landscape) {
    if (ef_number_in(landscape, "slope_deg") > 0.0 &&
        json_object_get(landscape, "aspect_deg") == NULL) {
        ef_fault(
            loader, "landscape.aspect",
            "is missing, and the ground slopes; add the way that it faces, as in aspect = 180;");
    }
    if (ef_number_in(landscape, "canopy_cover_percent") > 0.0 &&
        json_object_get(landscape, "canopy_height_m") == NULL) {
        ef_fault(loader, "landscape.canopy_height",
                 "is missing, and there is canopy cover; add it, as in canopy_height = 20;");
    }
}

static void describe(ef_loader *loader) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    ef_describe(loader, "Grid", "%d columns x %d rows of %.10g m; %s", grid->columns, grid->rows,
                grid->cell_m, ef_extent_phrase(loader));
    ef_describe(loader, "Landscape", "%s", ef_landscape_description(loader->landscape));
    size_t pairs = json_array_size(
        json_object_get(json_object_get(loader->settings, "landscape"), "fuel_map"));
    if (pairs > 0) {
        ef_describe(loader, "", "fuel_map: %zu code%s", pairs, pairs == 1 ? "" : "s");
    }
}

void ef_expand_landscape(ef_loader *loader) {
    json_t *landscape = json_object_get(loader->settings, "landscape");
    ef_check_custom_fuels(loader);
    check_pairs(loader, landscape);
    ef_check_fuel_map(loader, landscape);
    if (!ef_is_sound(landscape)) {
        return;
    }
    ef_error error = {0};
    loader->landscape = ef_landscape_open(landscape, &error);
    if (loader->landscape == NULL) {
        ef_fault_from(loader, "landscape", &error);
        return;
    }
    describe(loader);
    if (!ef_survey_fuels(loader)) {
        ef_landscape_free(loader->landscape);
        loader->landscape = NULL;
        return;
    }
    ef_warn(loader, "landscape", "%s", ef_landscape_warnings(loader->landscape));
}
