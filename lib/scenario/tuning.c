#include "lib/scenario/tuning.h"

#include "lib/scenario/rules.h"

#define A_TEMPERATURE .dimension = EF_TEMPERATURE, .least = -100, .most = 200

const ef_setting ef_switch_settings[] = {
    {"rows", ef_read_whole, .required = true, .example = "60", .least = 1, .most = 1e6},
    {0},
};

const ef_setting ef_optimiser_settings[] = {
    {.members = ef_devfis_settings},
    {"method", ef_read_choice,
     .choices = EF_CHOICES("gradient", "genetic", "anfis", "cmeans", "kohonen")},
    {"criterion", ef_read_choice, .fallback = "\"fit\"", .choices = EF_CHOICES("fit", "settling")},
    {"tolerance", ef_read_quantity, .fallback = "0.25", .positive = true, .most = 1e9},
    {"holdout", ef_read_quantity, "holdout_percent", "20", .dimension = EF_PERCENT, .most = 90},
    {"parts", ef_read_choice,
     .choices = EF_CHOICES("partitions", "inputs", "outputs", "rules", "all")},
    {"population", ef_read_whole, .least = 4, .most = 1e4},
    {"rounds", ef_read_whole, .least = 1, .most = 1e6},
    {"round_time", ef_read_quantity, "round_s", "1", EF_A_STEP},
    {"strong", ef_read_flag, .fallback = "false"},
    {"separate", ef_read_flag, .fallback = "false"},
    {"linear", ef_read_flag, .fallback = "false"},
    {0},
};

const ef_setting ef_room_settings[] = {
    {"controller", ef_read_text, .required = true, .example = "\"heater\""},
    {"set_point", ef_read_quantity, "set_point_c", "20", A_TEMPERATURE},
    {"start", ef_read_quantity, "start_c", "14", A_TEMPERATURE},
    {"outside", ef_read_quantity, "outside_c", "8", A_TEMPERATURE},
    {"heater_rise", ef_read_quantity, "heater_rise_c", "24", .positive = true, .most = 200},
    {"tolerance", ef_read_quantity, "tolerance_c", "0.25", .positive = true, .most = 200},
    {"time_constant", ef_read_quantity, "time_constant_s", "2400", EF_A_STEP},
    {"step", ef_read_quantity, "step_s", "60", EF_A_STEP},
    {"steps", ef_read_whole, .fallback = "60", .least = 2, .most = 1e6},
    {0},
};

const ef_setting ef_observations_settings[] = {
    {.members = ef_devfis_settings},
    {"file", ef_read_path, .required = true, .example = "\"rates.csv\""},
    {"share", ef_read_quantity, "share_percent", "4.5", .positive = true, .dimension = EF_PERCENT,
     .most = 100},
    {0},
};
