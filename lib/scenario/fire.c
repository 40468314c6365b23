/* A fire scenario: its topics, and the order in which they expand. */
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/topics.h"

static const ef_setting settings[] = {
    {.members = ef_run_settings},
    {"landscape", ef_read_landscape, .required = true, .example = "{ file = \"valley.lcp\"; }"},
    {"weather", ef_read_group, .members = ef_weather_settings, .required = true,
     .example = "{ wind_speed = \"20 km/h\"; wind_from = 270; }"},
    {"ignitions", ef_read_list, .members = ef_ignition_settings, .required = true,
     .example = "( { x = 1500; y = 900; } )"},
    {"barriers", ef_read_list, .members = ef_barrier_settings, .fallback = "()",
     .example = "( { file = \"roads.shp\"; } )"},
    {"forest", ef_read_group, .members = ef_forest_settings, .fallback = "{}",
     .example = "{ neighbours = 8; }"},
    {"agents", ef_read_list, .read_item = ef_read_agent, .fallback = "()",
     .example = "( { name = \"alpha\"; x = 1500; y = 600; } )"},
    {"places", ef_read_list, .members = ef_place_settings, .fallback = "()",
     .example = "( { name = \"village\"; x = 1500; y = 600; radius = 200; } )"},
    {"results", ef_read_group, .members = ef_results_settings, .fallback = "{}",
     .example = "{ perimeter_step = \"1 h\"; }"},
    {"manager", ef_read_group, .members = ef_manager_settings,
     .example = "{ policy = \"optimise\"; }"},
    {0},
};

/* One to a line, in order. */
// clang-format off
static ef_scenario_step *const steps[] = {
    ef_expand_run,
    ef_expand_landscape,
    ef_expand_weather,
    ef_expand_uncertainty, /* after the weather, to which it adds */
    ef_expand_forest,
    ef_expand_barriers,
    ef_expand_ignitions, /* after the barriers, on which they may not lie */
    ef_expand_results,
    ef_expand_places, /* after the results, which add the recorder */
    ef_expand_agents,
    ef_expand_manager, /* after all that it is told of */
    ef_expand_replacements, /* after all that add federates */
    ef_expand_tiles, /* last, since it copies the forest's settings and looks at its couplings */
    NULL,
};
// clang-format on

const ef_scenario_form ef_fire_form = {settings, steps};
