#include "tests/fire/real.h"

#include "emberfed/landscape.h"

const char *shared_landscape(const char *name) {
    return test_shared(test_format("landscapes/%s", name));
}

/* Takes `settings`. */
static scene read_scene(json_t *settings) {
    ef_error error = {0};
    ef_landscape *landscape = ef_landscape_open(settings, &error);
    assert_ok(landscape, error);
    scene s = {.options = {.grid = *ef_landscape_grid(landscape), .wind_limit = true}};
    ef_window whole = {0, 0, s.options.grid.columns, s.options.grid.rows};
    assert_ok(ef_landscape_read(landscape, whole, scene_ground(&s, 0, 0), &error), error);
    ef_landscape_free(landscape);
    json_decref(settings);
    return s;
}

scene read_landscape_file(const char *name) {
    return read_scene(json_pack("{ss}", "file", shared_landscape(name)));
}

scene read_worcester(void) {
    return read_scene(json_pack(
        "{ss ss ss ss ss ss ss}", "fuel", shared_landscape("worcester-vt/LC22_F40_230.tif"),
        "elevation", shared_landscape("worcester-vt/LC20_Elev_220.tif"), "slope",
        shared_landscape("worcester-vt/LC20_SlpP_220.tif"), "slope_unit", "percent", "aspect",
        shared_landscape("worcester-vt/LC20_Asp_220.tif"), "canopy_cover",
        shared_landscape("worcester-vt/LC22_CC_230.tif"), "canopy_height",
        shared_landscape("worcester-vt/LC22_CH_230.tif")));
}
