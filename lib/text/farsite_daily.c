/* As in FARSITE, temperature and humidity run along a half cosine from each extreme to the next,
 * and the first and last days repeat outwards. */
#include "lib/text/farsite_daily.h"

#include <math.h>

#include "lib/text/date.h"
#include "lib/text/weather_parts.h"

#define HOUR_S 3600.0

/* Each slice has the air of its middle. */
#define SLICE_S 1800.0

/* The first (0) or second (1) extreme of a day, which may be one beyond either end of the file. */
static ef_air extreme_of(const ef_series *days, ptrdiff_t index, int which) {
    ptrdiff_t last = (ptrdiff_t)days->rows.count - 1;
    ptrdiff_t kept = index < 0 ? 0 : index > last ? last : index;
    const ef_observation *day = &days->rows.items[kept];
    const double *figures = day->figures;
    double midnight_s = day->time_s + (double)(index - kept) * EF_DAY_S;
    bool is_cool = (figures[EF_DAY_COOLEST_S] <= figures[EF_DAY_WARMEST_S]) == (which == 0);
    return (ef_air){
        .time_s = midnight_s + figures[is_cool ? EF_DAY_COOLEST_S : EF_DAY_WARMEST_S],
        .temperature_c = figures[is_cool ? EF_DAY_LEAST_C : EF_DAY_MOST_C],
        .humidity_percent = figures[is_cool ? EF_DAY_MOST_HUMIDITY : EF_DAY_LEAST_HUMIDITY],
    };
}

static ef_air air_at(const ef_series *days, ptrdiff_t index, double time_s) {
    const ef_air extremes[] = {extreme_of(days, index - 1, 1), extreme_of(days, index, 0),
                               extreme_of(days, index, 1), extreme_of(days, index + 1, 0)};
    const ef_air *from = extremes + (time_s >= extremes[1].time_s) + (time_s >= extremes[2].time_s);
    const ef_air *to = from + 1;
    double span_s = to->time_s - from->time_s;
    double share = span_s > 0 ? (1 - cos(M_PI * fmin((time_s - from->time_s) / span_s, 1))) / 2 : 1;
    return (ef_air){
        .temperature_c = from->temperature_c + share * (to->temperature_c - from->temperature_c),
        .humidity_percent =
            from->humidity_percent + share * (to->humidity_percent - from->humidity_percent),
    };
}

static double overlap_s(double slice_s, double from_s, double until_s) {
    return fmax(fmin(slice_s + SLICE_S, until_s) - fmax(slice_s, from_s), 0);
}

/* Rain with no period falls all day. A period that ends before it begins is the day's two ends. */
static double rain_mm_h(const ef_observation *day, double slice_s) {
    double from_s = day->figures[EF_DAY_RAIN_FROM_S];
    double until_s = day->figures[EF_DAY_RAIN_UNTIL_S];
    until_s += until_s <= from_s ? EF_DAY_S : 0;
    until_s += until_s <= from_s ? EF_DAY_S : 0; /* from 2400 to 0 */
    double wet_s = overlap_s(slice_s, from_s, until_s) +
                   overlap_s(slice_s, from_s - EF_DAY_S, until_s - EF_DAY_S);
    return day->figures[EF_DAY_RAIN_MM] * wet_s / (until_s - from_s) * HOUR_S / SLICE_S;
}

bool ef_daily_add_air(const ef_series *days, json_t *weather, ef_error *error) {
    const ef_weather_request *request = days->request;
    for (size_t i = 0; i < days->rows.count; i++) {
        const ef_observation *day = &days->rows.items[i];
        double until_s = i + 1 < days->rows.count ? day[1].time_s : day->time_s + EF_DAY_S;
        if (!ef_air_bears(request, day->time_s, until_s)) {
            continue;
        }
        for (int slice = 0; day->time_s + slice * SLICE_S < until_s; slice++) {
            double time_s = day->time_s + slice * SLICE_S;
            if (!ef_air_bears(request, time_s, time_s + SLICE_S)) {
                continue;
            }
            ef_air air = air_at(days, (ptrdiff_t)i, time_s + SLICE_S / 2);
            air.time_s = time_s;
            air.rain_mm_h = slice * SLICE_S < EF_DAY_S ? rain_mm_h(day, slice * SLICE_S) : 0;
            if (!ef_weather_add_air(weather, request, air, error)) {
                ef_error_prefix(error, "%s:%zu", days->path, day->line);
                return false;
            }
        }
    }
    return true;
}
