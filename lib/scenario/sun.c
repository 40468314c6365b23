/* When the sun shines on dead fuel that follows the air. Where the hour of the day is in doubt, it
 * shines at all hours, because fuel that is too dry is the safer mistake. */
#include <math.h>

#include "lib/scenario/topics.h"
#include "lib/scenario/weather.h"

#define HOUR_S 3600.0
#define DAY_S 86400.0
#define USUAL_NOON_HOUR 13.0
#define WARMEST_AFTER_NOON_H 2.0
#define MOST_SLIP_H 4.5 /* of the warmest hour, before the clock is doubted */
#define LEAST_SWING_C 3.0

/* The hour at which the daily wave in temperature peaks, over the record's whole days. NAN if
 * there is no such day, or the wave is weak. */
static double warmest_hour(const ef_weather_draft *self, double start_s) {
    const json_t *rows = json_object_get(self->air, "rows");
    double first_s = ef_number_in(json_array_get(rows, 0), "time_s");
    double span_s = DAY_S * floor((ef_run_duration_s(self->loader) - first_s) / DAY_S);
    double until_s = first_s + span_s;
    double cosine = 0;
    double sine = 0;
    for (size_t i = json_array_size(rows); i-- > 0;) {
        const json_t *row = json_array_get(rows, i);
        double from_s = fmin(ef_number_in(row, "time_s"), until_s);
        double from_rad = 2 * M_PI * (start_s + from_s) / DAY_S;
        double until_rad = 2 * M_PI * (start_s + until_s) / DAY_S;
        cosine += ef_number_in(row, "temperature_c") * (sin(until_rad) - sin(from_rad));
        sine += ef_number_in(row, "temperature_c") * (cos(from_rad) - cos(until_rad));
        until_s = from_s;
    }
    bool is_strong = hypot(cosine, sine) > LEAST_SWING_C * M_PI * span_s / DAY_S;
    return is_strong ? fmod(atan2(sine, cosine) * 12 / M_PI + 24, 24) : NAN;
}

/* NAN if it is in doubt. */
static double find_noon_hour(const ef_weather_draft *self, double start_s) {
    ef_loader *loader = self->loader;
    double given = ef_number_in(self->given, "noon_hour");
    if (isnan(start_s) && !isnan(given)) {
        ef_fault(loader, "weather.noon_hour", "needs the run's start; add one, or remove this");
    }
    if (isnan(start_s) || !isnan(given)) {
        return given;
    }
    double warmest = warmest_hour(self, start_s);
    bool is_odd =
        fabs(remainder(warmest - WARMEST_AFTER_NOON_H - USUAL_NOON_HOUR, 24)) > MOST_SLIP_H;
    if (!self->is_in_utc && !is_odd) {
        return USUAL_NOON_HOUR;
    }
    ef_warn(loader, "weather.file",
            "%s, so its clock may not be local, and the sun dries the fuel at all hours; set "
            "weather.noon_hour to the hour on that clock at which the sun is highest",
            is_odd ? ef_phrase(loader, "its air is warmest at about hour %.0f", warmest)
                   : "its times are in UTC");
    return NAN;
}

static const char *cloud_phrase(const ef_weather_draft *self) {
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; i < json_array_size(self->clouds); i++) {
        least = fmin(least, ef_number_in(json_array_get(self->clouds, i), "cover_percent"));
        most = fmax(most, ef_number_in(json_array_get(self->clouds, i), "cover_percent"));
    }
    return most == 0 ? "a clear sky" : ef_phrase(self->loader, "cloud of %g to %g %%", least, most);
}

void ef_add_sun(const ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    if (json_is_false(json_object_get(self->given, "sun"))) {
        ef_describe(loader, "", EF_SHADE_NOTE);
        return;
    }
    double start_s = ef_run_start_s(loader);
    start_s -= DAY_S * floor(start_s / DAY_S);
    double noon_hour = find_noon_hour(self, start_s);
    double noon_s = noon_hour * HOUR_S - start_s;
    ef_put(loader, self->air, "sun",
           json_pack("{so*sO*}", "noon_s", isnan(noon_s) ? NULL : json_real(noon_s), "clouds",
                     self->clouds));
    ef_describe(loader, "", "the sun dries fine fuel %s, under %s",
                isnan(noon_s) ? "at all hours, since the hour is not known"
                              : ef_phrase(loader, "most at hour %g", noon_hour),
                cloud_phrase(self));
    ef_describe(loader, "",
                "all cells alike: steep sunny slopes and ground far below the station are drier "
                "than this, and burn faster");
}
