#include "emberfed/fuel.h"

#include <stddef.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"

/* One ton per acre, in lb/ft2. */
#define TON (2000.0 / 43560.0)
#define T_HA_PER_LB_FT2 48.8242764

/* Anderson (1982) and Scott and Burgan (2005), with the figures that the US Forest Service's Behave
 * uses. The second line of each holds the loads, the surface-to-volume ratios, the depth, the
 * moisture of extinction and the heat contents. */
/* clang-format off */
static const ef_fuel_model standard[] = {
    {1, false, "FM1", "Short grass",
     0.034, 0, 0, 0, 0, 3500, 1500, 1500, 1, 12, 8000, 8000},
    {2, false, "FM2", "Timber grass and understory",
     0.092, 0.046, 0.023, 0.023, 0, 3000, 1500, 1500, 1, 15, 8000, 8000},
    {3, false, "FM3", "Tall grass",
     0.138, 0, 0, 0, 0, 1500, 1500, 1500, 2.5, 25, 8000, 8000},
    {4, false, "FM4", "Chaparral",
     0.23, 0.184, 0.092, 0, 0.23, 2000, 1500, 1500, 6, 20, 8000, 8000},
    {5, false, "FM5", "Brush",
     0.046, 0.023, 0, 0, 0.092, 2000, 1500, 1500, 2, 20, 8000, 8000},
    {6, false, "FM6", "Dormant brush hardwood slash",
     0.069, 0.115, 0.092, 0, 0, 1750, 1500, 1500, 2.5, 25, 8000, 8000},
    {7, false, "FM7", "Southern rough",
     0.052, 0.086, 0.069, 0, 0.017, 1750, 1500, 1500, 2.5, 40, 8000, 8000},
    {8, false, "FM8", "Short needle litter",
     0.069, 0.046, 0.115, 0, 0, 2000, 1500, 1500, 0.2, 30, 8000, 8000},
    {9, false, "FM9", "Long needle or hardwood litter",
     0.134, 0.019, 0.007, 0, 0, 2500, 1500, 1500, 0.2, 25, 8000, 8000},
    {10, false, "FM10", "Timber litter and understory",
     0.138, 0.092, 0.23, 0, 0.092, 2000, 1500, 1500, 1, 25, 8000, 8000},
    {11, false, "FM11", "Light logging slash",
     0.069, 0.207, 0.253, 0, 0, 1500, 1500, 1500, 1, 15, 8000, 8000},
    {12, false, "FM12", "Medium logging slash",
     0.184, 0.644, 0.759, 0, 0, 1500, 1500, 1500, 2.3, 20, 8000, 8000},
    {13, false, "FM13", "Heavy logging slash",
     0.322, 1.058, 1.288, 0, 0, 1500, 1500, 1500, 3, 25, 8000, 8000},
    {101, true, "GR1", "Short sparse dry climate grass",
     0.1 * TON, 0, 0, 0.3 * TON, 0, 2200, 2000, 1500, 0.4, 15, 8000, 8000},
    {102, true, "GR2", "Low load dry climate grass",
     0.1 * TON, 0, 0, 1 * TON, 0, 2000, 1800, 1500, 1, 15, 8000, 8000},
    {103, true, "GR3", "Low load very coarse humid climate grass",
     0.1 * TON, 0.4 * TON, 0, 1.5 * TON, 0, 1500, 1300, 1500, 2, 30, 8000, 8000},
    {104, true, "GR4", "Moderate load dry climate grass",
     0.25 * TON, 0, 0, 1.9 * TON, 0, 2000, 1800, 1500, 2, 15, 8000, 8000},
    {105, true, "GR5", "Low load humid climate grass",
     0.4 * TON, 0, 0, 2.5 * TON, 0, 1800, 1600, 1500, 1.5, 40, 8000, 8000},
    {106, true, "GR6", "Moderate load humid climate grass",
     0.1 * TON, 0, 0, 3.4 * TON, 0, 2200, 2000, 1500, 1.5, 40, 9000, 9000},
    {107, true, "GR7", "High load dry climate grass",
     1 * TON, 0, 0, 5.4 * TON, 0, 2000, 1800, 1500, 3, 15, 8000, 8000},
    {108, true, "GR8", "High load very coarse humid climate grass",
     0.5 * TON, 1 * TON, 0, 7.3 * TON, 0, 1500, 1300, 1500, 4, 30, 8000, 8000},
    {109, true, "GR9", "Very high load humid climate grass",
     1 * TON, 1 * TON, 0, 9 * TON, 0, 1800, 1600, 1500, 5, 40, 8000, 8000},
    {121, true, "GS1", "Low load dry climate grass-shrub",
     0.2 * TON, 0, 0, 0.5 * TON, 0.65 * TON, 2000, 1800, 1800, 0.9, 15, 8000, 8000},
    {122, true, "GS2", "Moderate load dry climate grass-shrub",
     0.5 * TON, 0.5 * TON, 0, 0.6 * TON, 1 * TON, 2000, 1800, 1800, 1.5, 15, 8000, 8000},
    {123, true, "GS3", "Moderate load humid climate grass-shrub",
     0.3 * TON, 0.25 * TON, 0, 1.45 * TON, 1.25 * TON, 1800, 1600, 1600, 1.8, 40, 8000, 8000},
    {124, true, "GS4", "High load humid climate grass-shrub",
     1.9 * TON, 0.3 * TON, 0.1 * TON, 3.4 * TON, 7.1 * TON, 1800, 1600, 1600, 2.1, 40, 8000, 8000},
    {141, true, "SH1", "Low load dry climate shrub",
     0.25 * TON, 0.25 * TON, 0, 0.15 * TON, 1.3 * TON, 2000, 1800, 1600, 1, 15, 8000, 8000},
    {142, false, "SH2", "Moderate load dry climate shrub",
     1.35 * TON, 2.4 * TON, 0.75 * TON, 0, 3.85 * TON, 2000, 1800, 1600, 1, 15, 8000, 8000},
    {143, false, "SH3", "Moderate load humid climate shrub",
     0.45 * TON, 3 * TON, 0, 0, 6.2 * TON, 1600, 1800, 1400, 2.4, 40, 8000, 8000},
    {144, false, "SH4", "Low load humid climate timber-shrub",
     0.85 * TON, 1.15 * TON, 0.2 * TON, 0, 2.55 * TON, 2000, 1800, 1600, 3, 30, 8000, 8000},
    {145, false, "SH5", "High load dry climate shrub",
     3.6 * TON, 2.1 * TON, 0, 0, 2.9 * TON, 750, 1800, 1600, 6, 15, 8000, 8000},
    {146, false, "SH6", "Low load humid climate shrub",
     2.9 * TON, 1.45 * TON, 0, 0, 1.4 * TON, 750, 1800, 1600, 2, 30, 8000, 8000},
    {147, false, "SH7", "Very high load dry climate shrub",
     3.5 * TON, 5.3 * TON, 2.2 * TON, 0, 3.4 * TON, 750, 1800, 1600, 6, 15, 8000, 8000},
    {148, false, "SH8", "High load humid climate shrub",
     2.05 * TON, 3.4 * TON, 0.85 * TON, 0, 4.35 * TON, 750, 1800, 1600, 3, 40, 8000, 8000},
    {149, true, "SH9", "Very high load humid climate shrub",
     4.5 * TON, 2.45 * TON, 0, 1.55 * TON, 7 * TON, 750, 1800, 1500, 4.4, 40, 8000, 8000},
    {161, true, "TU1", "Light load dry climate timber-grass-shrub",
     0.2 * TON, 0.9 * TON, 1.5 * TON, 0.2 * TON, 0.9 * TON, 2000, 1800, 1600, 0.6, 20, 8000, 8000},
    {162, false, "TU2", "Moderate load humid climate timber-shrub",
     0.95 * TON, 1.8 * TON, 1.25 * TON, 0, 0.2 * TON, 2000, 1800, 1600, 1, 30, 8000, 8000},
    {163, true, "TU3", "Moderate load humid climate timber-grass-shrub",
     1.1 * TON, 0.15 * TON, 0.25 * TON, 0.65 * TON, 1.1 * TON, 1800, 1600, 1400, 1.3, 30, 8000, 8000},
    {164, false, "TU4", "Dwarf conifer understory",
     4.5 * TON, 0, 0, 0, 2 * TON, 2300, 1800, 2000, 0.5, 12, 8000, 8000},
    {165, false, "TU5", "Very high load dry climate timber-shrub",
     4 * TON, 4 * TON, 3 * TON, 0, 3 * TON, 1500, 1800, 750, 1, 25, 8000, 8000},
    {181, false, "TL1", "Low load compact conifer litter",
     1 * TON, 2.2 * TON, 3.6 * TON, 0, 0, 2000, 1800, 1600, 0.2, 30, 8000, 8000},
    {182, false, "TL2", "Low load broadleaf litter",
     1.4 * TON, 2.3 * TON, 2.2 * TON, 0, 0, 2000, 1800, 1600, 0.2, 25, 8000, 8000},
    {183, false, "TL3", "Moderate load conifer litter",
     0.5 * TON, 2.2 * TON, 2.8 * TON, 0, 0, 2000, 1800, 1600, 0.3, 20, 8000, 8000},
    {184, false, "TL4", "Small downed logs",
     0.5 * TON, 1.5 * TON, 4.2 * TON, 0, 0, 2000, 1800, 1600, 0.4, 25, 8000, 8000},
    {185, false, "TL5", "High load conifer litter",
     1.15 * TON, 2.5 * TON, 4.4 * TON, 0, 0, 2000, 1800, 1600, 0.6, 25, 8000, 8000},
    {186, false, "TL6", "High load broadleaf litter",
     2.4 * TON, 1.2 * TON, 1.2 * TON, 0, 0, 2000, 1800, 1600, 0.3, 25, 8000, 8000},
    {187, false, "TL7", "Large downed logs",
     0.3 * TON, 1.4 * TON, 8.1 * TON, 0, 0, 2000, 1800, 1600, 0.4, 25, 8000, 8000},
    {188, false, "TL8", "Long-needle litter",
     5.8 * TON, 1.4 * TON, 1.1 * TON, 0, 0, 1800, 1800, 1600, 0.3, 35, 8000, 8000},
    {189, false, "TL9", "Very high load broadleaf litter",
     6.65 * TON, 3.3 * TON, 4.15 * TON, 0, 0, 1800, 1800, 1600, 0.6, 35, 8000, 8000},
    {201, false, "SB1", "Low load activity fuel",
     1.5 * TON, 3 * TON, 11 * TON, 0, 0, 2000, 1800, 1600, 1, 25, 8000, 8000},
    {202, false, "SB2", "Moderate load activity or low load blowdown",
     4.5 * TON, 4.25 * TON, 4 * TON, 0, 0, 2000, 1800, 1600, 1, 25, 8000, 8000},
    {203, false, "SB3", "High load activity fuel or moderate load blowdown",
     5.5 * TON, 2.75 * TON, 3 * TON, 0, 0, 2000, 1800, 1600, 1.2, 25, 8000, 8000},
    {204, false, "SB4", "High load blowdown",
     5.25 * TON, 3.5 * TON, 5.25 * TON, 0, 0, 2000, 1800, 1600, 2.7, 25, 8000, 8000},
};
/* clang-format on */

static const struct {
    int32_t number;
    const char *name;
} unburnable[] = {
    {EF_FUEL_NODATA, "no data"}, {91, "urban or developed"},
    {92, "snow or ice"},         {93, "farmland"},
    {94, "unburnable ground"},   {95, "unburnable ground"},
    {96, "unburnable ground"},   {97, "unburnable ground"},
    {98, "open water"},          {99, "bare ground or rock"},
};

const ef_fuel_model *ef_fuel_standard(int32_t number) {
    for (size_t i = 0; i < EF_COUNT(standard); i++) {
        if (standard[i].number == number) {
            return &standard[i];
        }
    }
    return NULL;
}

const char *ef_fuel_unburnable(int32_t number) {
    for (size_t i = 0; i < EF_COUNT(unburnable); i++) {
        if (unburnable[i].number == number) {
            return unburnable[i].name;
        }
    }
    return NULL;
}

double ef_fuel_load_t_ha(const ef_fuel_model *self) {
    return T_HA_PER_LB_FT2 *
           (self->load_1h_lb_ft2 + self->load_10h_lb_ft2 + self->load_100h_lb_ft2 +
            self->load_herb_lb_ft2 + self->load_woody_lb_ft2);
}

bool ef_fuel_check(const ef_fuel_model *self, ef_error *error) {
    /* Far wider than any published model, and narrow enough for the equations to stay finite. */
    const double least_herb_sav = self->load_herb_lb_ft2 > 0.0 ? 100.0 : 0.0;
    const double least_woody_sav = self->load_woody_lb_ft2 > 0.0 ? 100.0 : 0.0;
    const struct {
        const char *name;
        double value;
        double least;
        double most;
    } members[] = {
        {"load_1h_lb_ft2", self->load_1h_lb_ft2, 0.0, 10.0},
        {"load_10h_lb_ft2", self->load_10h_lb_ft2, 0.0, 10.0},
        {"load_100h_lb_ft2", self->load_100h_lb_ft2, 0.0, 10.0},
        {"load_herb_lb_ft2", self->load_herb_lb_ft2, 0.0, 10.0},
        {"load_woody_lb_ft2", self->load_woody_lb_ft2, 0.0, 10.0},
        {"sav_1h_per_ft", self->sav_1h_per_ft, 100.0, 10000.0},
        {"sav_herb_per_ft", self->sav_herb_per_ft, least_herb_sav, 10000.0},
        {"sav_woody_per_ft", self->sav_woody_per_ft, least_woody_sav, 10000.0},
        {"depth_ft", self->depth_ft, 0.01, 50.0},
        {"dead_extinction_percent", self->dead_extinction_percent, 1.0, 100.0},
        {"heat_dead_btu_lb", self->heat_dead_btu_lb, 1000.0, 20000.0},
        {"heat_live_btu_lb", self->heat_live_btu_lb, 1000.0, 20000.0},
    };
    if (self->number < 0 || ef_fuel_unburnable(self->number) != NULL) {
        return ef_bad_input(error,
                            "fuel model %d: that number is negative or means ground that does "
                            "not burn; choose another",
                            self->number);
    }
    for (size_t i = 0; i < EF_COUNT(members); i++) {
        if (!(members[i].value >= members[i].least && members[i].value <= members[i].most)) {
            return ef_bad_input(error, "fuel model %d: %s is %g; give a value from %g to %g",
                                self->number, members[i].name, members[i].value, members[i].least,
                                members[i].most);
        }
    }
    return true;
}
