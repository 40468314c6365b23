#include "lib/geo/audit.h"

#include <math.h>
#include <string.h>

static const double least_samples = 50.0;
static const double cliff_deg = 55.0;
static const double most_cliff_share = 0.05;
static const double least_mean_rise = 0.03; /* below this, rounded elevations say too little */
static const double most_rise_ratio = 1.4;  /* percent taken for degrees gives 1.75 or more */
static const double wall_rise = 10.0;       /* 84 degrees */
static const double least_agreement = 0.7;
static const double most_turn_deg = 10.0;
static const double foot_m = 0.3048;

void ef_audit_gap(ef_audit *self, ef_theme theme, int32_t row, int32_t column) {
    if (!self->gaps[theme].found) {
        self->gaps[theme].found = true;
        self->gaps[theme].row = row;
        self->gaps[theme].column = column;
    }
}

void ef_audit_sample(ef_audit *self, const ef_ground *ground, const ef_gradient *gradient) {
    self->samples++;
    self->cliffs += ground->slope_deg > cliff_deg;
    if (ground->canopy_cover > 0.0F) {
        self->canopies++;
        self->heights_m += ground->canopy_height_m;
        self->most_cover = fmax(self->most_cover, ground->canopy_cover);
        self->tallest_m = fmax(self->tallest_m, ground->canopy_height_m);
    }
    if (gradient != NULL && hypot(gradient->east, gradient->north) > wall_rise) {
        self->walls++;
    } else if (gradient != NULL) {
        double aspect_rad = ground->aspect_deg * EF_RAD_PER_DEG;
        self->compared++;
        self->stated_deg += ground->slope_deg;
        self->stated_rise += tan(ground->slope_deg * EF_RAD_PER_DEG);
        self->true_rise += hypot(gradient->east, gradient->north);
        self->agreement -= gradient->east * sin(aspect_rad) + gradient->north * cos(aspect_rad);
        self->turn += gradient->east * cos(aspect_rad) - gradient->north * sin(aspect_rad);
    }
}

static bool near(double ratio) {
    return ratio < most_rise_ratio && ratio > 1.0 / most_rise_ratio;
}

static const char *slope_advice(const ef_audit *self, const ef_layer *slope) {
    bool in_degrees = strcmp(slope->unit->setting, "degrees") == 0;
    if (in_degrees && near(self->stated_deg / 100.0 / self->true_rise)) {
        return "it looks like percent: set slope_unit = \"percent\"";
    }
    if (!in_degrees && near(self->stated_rise * 100.0 * EF_RAD_PER_DEG / self->true_rise)) {
        return "it looks like degrees: set slope_unit = \"degrees\"";
    }
    if (near(self->stated_rise / foot_m / self->true_rise)) {
        return "the elevation looks like feet: if so, set elevation_unit = \"ft\"";
    }
    return "check slope_unit and elevation_unit, and that both layers show the same ground";
}

static bool can_compare(const ef_audit *self) {
    return self->compared >= least_samples &&
           fmax(self->true_rise, self->stated_rise) >= least_mean_rise * self->compared;
}

static void report_slope(const ef_audit *self, const ef_layer *layers, ef_buffer *warnings) {
    const ef_layer *slope = &layers[EF_SLOPE];
    if (slope->band != NULL && can_compare(self)) {
        if (!near(self->stated_rise / self->true_rise)) {
            ef_buffer_print(warnings,
                            "%s: the slope, read as %s, averages %.0f degrees where the elevation "
                            "gives %.0f; %s\n",
                            slope->path, slope->unit->name, self->stated_deg / self->compared,
                            atan(self->true_rise / self->compared) / EF_RAD_PER_DEG,
                            slope_advice(self, slope));
        }
    } else if (self->samples >= least_samples && self->cliffs > most_cliff_share * self->samples) {
        ef_buffer_print(warnings, "%s: %.0f %% of the ground is steeper than %.0f degrees; %s\n",
                        layers[slope->band != NULL ? EF_SLOPE : EF_ELEVATION].path,
                        100.0 * self->cliffs / self->samples, cliff_deg,
                        slope->band != NULL
                            ? "if the slope is in percent, set slope_unit = \"percent\""
                            : "if the elevation is in feet, set elevation_unit = \"ft\"");
    }
}

static void report_aspect(const ef_audit *self, const ef_layer *aspect, ef_buffer *warnings) {
    if (aspect->band == NULL || !can_compare(self) ||
        self->true_rise < least_mean_rise * self->compared) {
        return;
    }
    double turn_deg = atan2(self->turn, self->agreement) / EF_RAD_PER_DEG;
    if (self->agreement < least_agreement * self->true_rise) {
        ef_buffer_print(warnings,
                        "%s: the aspect, read as %s, does not point down the elevation's slopes; "
                        "leave it out, and it comes from the elevation\n",
                        aspect->path, aspect->unit->name);
    } else if (fabs(turn_deg) > most_turn_deg) {
        ef_buffer_print(warnings,
                        "%s: the aspect is %.0f degrees %sclockwise of the elevation's slopes, so "
                        "its north is not the grid's; set aspect_turn = %.0f\n",
                        aspect->path, fabs(turn_deg), turn_deg < 0.0 ? "anti" : "",
                        remainder(aspect->turn_deg - turn_deg, 360.0));
    }
}

static void report_canopy(const ef_audit *self, const ef_layer *layers, ef_buffer *warnings) {
    const double highest_class = 0.0401;
    const double shortest_forest_m = 6.0;
    const double tallest_forest_m = 50.0;
    if (self->canopies < least_samples) {
        return;
    }
    if (self->most_cover <= highest_class) {
        ef_buffer_print(warnings,
                        "%s: the canopy cover, read as percent, is never above %.2g; if it holds "
                        "classes or shares of 1, convert it to percent\n",
                        layers[EF_COVER].path, 100.0 * self->most_cover);
    }
    if (layers[EF_HEIGHT].band != NULL && self->tallest_m < shortest_forest_m) {
        ef_buffer_print(warnings,
                        "%s: the canopy height, read as %s, is never above %.1f m; if it is in "
                        "metres, set canopy_height_unit = \"m\"\n",
                        layers[EF_HEIGHT].path, layers[EF_HEIGHT].unit->name, self->tallest_m);
    }
    if (self->heights_m > tallest_forest_m * self->canopies) {
        ef_buffer_print(
            warnings,
            "%s: the canopy height, read as %s, averages %.0f m; check canopy_height_unit\n",
            layers[EF_HEIGHT].path, layers[EF_HEIGHT].unit->name, self->heights_m / self->canopies);
    }
}

void ef_audit_report(const ef_audit *self, const ef_layer *layers, ef_buffer *warnings) {
    static const char *const outcomes[EF_THEME_COUNT] = {
        [EF_ELEVATION] = "at 0 m", [EF_SLOPE] = "flat",        [EF_ASPECT] = "flat",
        [EF_FUEL] = "bare",        [EF_COVER] = "unsheltered", [EF_HEIGHT] = "unsheltered",
    };
    for (ef_theme theme = 0; theme < EF_THEME_COUNT; theme++) {
        if (self->gaps[theme].found) {
            bool is_level = theme == EF_ELEVATION && layers[EF_SLOPE].band == NULL;
            ef_buffer_print(warnings,
                            "%s: some cells that have fuel have no %s, as at row %d, column %d; "
                            "they are taken as %s%s\n",
                            layers[theme].path, ef_theme_name(theme), self->gaps[theme].row,
                            self->gaps[theme].column, is_level ? "flat, " : "", outcomes[theme]);
        }
    }
    if (self->walls > 0 && layers[EF_SLOPE].band == NULL) {
        ef_buffer_print(
            warnings,
            "%s: some cells that have fuel stand on walls of over 84 degrees; if 0 or "
            "another height marks missing data, declare it with gdal_translate -a_nodata\n",
            layers[EF_ELEVATION].path);
    }
    report_slope(self, layers, warnings);
    report_aspect(self, &layers[EF_ASPECT], warnings);
    report_canopy(self, layers, warnings);
}
