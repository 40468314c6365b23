/* Scheidegger's model of a river basin: junctions lie in staggered rows, and each drains to one of
 * the two nearest in the row below, at random. A stream with a longer course above it has cut
 * deeper. The ground is the lowest of the slopes that rise from the streams, so ridges form between
 * them. */
#include "lib/geo/drainage.h"

#include <math.h>
#include <stdbool.h>

#include "lib/geo/noise.h"

enum {
    LONGEST_COURSE = 4, /* in rows; streams longer than this cut no deeper */
    REACH = 2,          /* of a stream's slopes, in junctions */
};

static const double junction_m = 1000.0;
static const double row_m = 720.0;
static const double half_floor_m = 200.0;
static const double side_slope = 0.43;

/* Junction (column, row) drains to (column or column + 1, row - 1). Row 0 is on the river. */
typedef struct {
    int64_t column;
    int64_t row;
} junction;

typedef struct {
    double along_m;
    double away_m;
    double height_m;
} stream_point;

static junction below(uint64_t key, junction at) {
    return (junction){at.column + (ef_noise_white(key, at.column, at.row) < 0.5), at.row - 1};
}

/* The length in rows of the longest stream that ends here, up to `most`. */
static int course(uint64_t key, junction at, int most) {
    int longest = 0;
    for (int64_t column = at.column - 1; column <= at.column && longest < most; column++) {
        junction above = {column, at.row + 1};
        if (below(key, above).column == at.column) {
            int length = 1 + course(key, above, most - 1);
            longest = length > longest ? length : longest;
        }
    }
    return longest;
}

static stream_point point_of(uint64_t key, junction at) {
    static const double uncut_m[LONGEST_COURSE + 1] = {215.0, 110.0, 50.0, 15.0, 0.0};
    double row = (double)at.row;
    double along =
        (double)at.column + row / 2.0 + 0.5 * (ef_noise_white(key + 1, at.column, at.row) - 0.5);
    if (at.row == 0) {
        return (stream_point){along * junction_m, 0.0, 0.0};
    }
    double away_m = (row + 0.6 * (ef_noise_white(key + 2, at.column, at.row) - 0.5)) * row_m;
    return (stream_point){along * junction_m, away_m,
                          380.0 * (row - 0.7) / (row + 9.0) +
                              uncut_m[course(key, at, LONGEST_COURSE)] * row / (row + 0.6)};
}

/* A slope that starts gently, at its foot. */
static double rise_m(double distance_m, double foot_m) {
    return side_slope * distance_m * distance_m / (distance_m + foot_m);
}

static double height_from_stream_m(stream_point top, stream_point end, ef_valley_place place) {
    double along_m = place.along_m - top.along_m;
    double away_m = fabs(place.across_m) - top.away_m;
    double run_along_m = end.along_m - top.along_m;
    double run_away_m = end.away_m - top.away_m;
    double share = (along_m * run_along_m + away_m * run_away_m) /
                   (run_along_m * run_along_m + run_away_m * run_away_m);
    share = share < 0.0 ? 0.0 : (share > 1.0 ? 1.0 : share);
    along_m -= share * run_along_m;
    away_m -= share * run_away_m;
    return top.height_m + share * (end.height_m - top.height_m) +
           rise_m(sqrt(along_m * along_m + away_m * away_m), 90.0);
}

void ef_drainage_heights(uint64_t key, const ef_valley_place *places, double *heights_m,
                         size_t count) {
    key += places[0].across_m < 0.0 ? 3 : 0;
    for (size_t i = 0; i < count; i++) {
        heights_m[i] = 1.35 * rise_m(fmax(fabs(places[i].across_m) - half_floor_m, 0.0), 300.0);
    }
    int64_t nearest_row = (int64_t)(fabs(places[0].across_m) / row_m) + 1;
    for (int64_t row = nearest_row > REACH ? nearest_row - REACH : 1; row <= nearest_row + REACH;
         row++) {
        int64_t nearest = (int64_t)floor(places[0].along_m / junction_m - (double)row / 2.0 + 0.5);
        for (int64_t column = nearest - REACH; column <= nearest + REACH; column++) {
            stream_point top = point_of(key, (junction){column, row});
            stream_point end = point_of(key, below(key, (junction){column, row}));
            for (size_t i = 0; i < count; i++) {
                double height_m = height_from_stream_m(top, end, places[i]);
                heights_m[i] = height_m < heights_m[i] ? height_m : heights_m[i];
            }
        }
    }
}
