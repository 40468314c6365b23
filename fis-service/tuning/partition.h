/* The shapes of one variable, and the constraints that tuning must keep. Only places along the axis
 * ever change, so each shape keeps its height. */
#ifndef FIS_SERVICE_TUNING_PARTITION_H
#define FIS_SERVICE_TUNING_PARTITION_H

#include "fis-service/tuning/samples.h"
#include "lib/fuzzy/parameters.h"

/* Where a shape leaves 0, where it is highest, and where it returns. A shoulder has no end. */
typedef struct {
    double left;
    double core_left;
    double core_right;
    double right;
} profile;

typedef struct {
    ef_term *term;
    profile first;  /* before tuning */
    profile shares; /* of a curve: its profile, as shares of its span */
    bool descends;  /* a ramp that is written from right to left */
    double key;     /* what the members were sorted by */
} partition_member;

typedef struct {
    ef_variable *variable;
    double low;
    double high;
    double cover[2]; /* the highest degree at each end of the range, before tuning */
    bool strong;
    partition_member *members; /* from left to right; the caller frees them */
    size_t count;
} partition;

/* Takes the shapes that can move; there may be none. A variable with no range of its own has the
 * span of its terms and, for an input, of the values `seen`. */
bool partition_start(partition *self, ef_fis *fis, ef_variable *variable, column_summary seen,
                     ef_error *error);

/* Replaces the shapes by straight ones whose degrees sum to 1, about their own cores or, if
 * `centres` is not NULL, about those rising places. */
bool partition_make_strong(partition *self, ef_fis *fis, const double *centres, ef_error *error);

/* Gives each triangle a second top corner, which changes no degree. False if memory ran out. */
bool partition_open_cores(partition *self, ef_fis *fis);

/* Call this after changing a member's numbers. A strong partition's feet follow its cores. Returns
 * whether the constraints hold. */
bool partition_settle(partition *self);

/* The corners of a straight shape are the parameters 0, stride, 2 * stride... */
size_t corner_count(const ef_term *term);
size_t corner_stride(const ef_term *term);
double corner_degree(const ef_term *term, size_t corner);

/* Shifts and stretches a curve so that it has this span. */
void curve_place(ef_term *term, double low, double high);

#endif
