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
static const double stream_foot_m = 90.0;
static const double side_slope = 0.43;

/* Junction (column, row) drains to (column or column + 1, row - 1). Row 0 is on the river. */
typedef struct {
    int64_t column;
    int64_t row;
} junction;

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

static ef_stream_point point_of(uint64_t key, junction at) {
    static const double uncut_m[LONGEST_COURSE + 1] = {215.0, 110.0, 50.0, 15.0, 0.0};
    double row = (double)at.row;
    double along =
        (double)at.column + row / 2.0 + 0.5 * (ef_noise_white(key + 1, at.column, at.row) - 0.5);
    if (at.row == 0) {
        return (ef_stream_point){along * junction_m, 0.0, 0.0};
    }
    double away_m = (row + 0.6 * (ef_noise_white(key + 2, at.column, at.row) - 0.5)) * row_m;
    return (ef_stream_point){along * junction_m, away_m,
                             380.0 * (row - 0.7) / (row + 9.0) +
                                 uncut_m[course(key, at, LONGEST_COURSE)] * row / (row + 0.6)};
}

/* A slope that starts gently, at its foot. */
static double rise_m(double distance_m, double foot_m) {
    return side_slope * distance_m * distance_m / (distance_m + foot_m);
}

static double height_from_stream_m(ef_stream_point top, ef_stream_point end,
                                   ef_valley_place place) {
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
           rise_m(sqrt(along_m * along_m + away_m * away_m), stream_foot_m);
}

static const ef_stream *stream_from(ef_drainage *self, uint64_t key, junction at) {
    ef_stream *stream = &self->memo[key % 2][(uint64_t)at.row % EF_DRAINAGE_MEMO_ROWS]
                                   [(uint64_t)at.column % EF_DRAINAGE_MEMO_COLUMNS];
    if (stream->row != at.row || stream->column != at.column) {
        *stream = (ef_stream){at.column, at.row, point_of(key, at), point_of(key, below(key, at))};
    }
    return stream;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* How far a value lies outside two others; negative between them. */
static double beyond(double value, double a, double b) {
    return fabs(value - (a + b) / 2.0) - fabs(a - b) / 2.0;
}

/* A height that is cheap to find, and well below what height_from_stream_m() gives. */
static double floor_from_stream_m(const ef_stream *stream, ef_valley_place place) {
    double gap_m = larger(beyond(place.along_m, stream->top.along_m, stream->end.along_m),
                          beyond(fabs(place.across_m), stream->top.away_m, stream->end.away_m));
    return side_slope * (gap_m - stream_foot_m) - 1.0 -
           larger(-stream->top.height_m, -stream->end.height_m);
}

void ef_drainage_heights(ef_drainage *self, uint64_t key, const ef_valley_place *places,
                         double *heights_m, size_t count) {
    /* The nearest streams come first, and rule most others out. */
    static const int offsets[2 * REACH + 1] = {0, -1, 1, -2, 2};
    key += places[0].across_m < 0.0 ? 3 : 0;
    for (size_t i = 0; i < count; i++) {
        heights_m[i] = 1.35 * rise_m(larger(fabs(places[i].across_m) - half_floor_m, 0.0), 300.0);
    }
    int64_t nearest_row = (int64_t)(fabs(places[0].across_m) / row_m) + 1;
    for (int up = 0; up <= 2 * REACH; up++) {
        int64_t row = nearest_row + offsets[up];
        int64_t nearest = (int64_t)floor(places[0].along_m / junction_m - (double)row / 2.0 + 0.5);
        for (int along = 0; row >= 1 && along <= 2 * REACH; along++) {
            const ef_stream *stream =
                stream_from(self, key, (junction){nearest + offsets[along], row});
            for (size_t i = 0; i < count; i++) {
                if (floor_from_stream_m(stream, places[i]) < heights_m[i]) {
                    double height_m = height_from_stream_m(stream->top, stream->end, places[i]);
                    heights_m[i] = height_m < heights_m[i] ? height_m : heights_m[i];
                }
            }
        }
    }
}
