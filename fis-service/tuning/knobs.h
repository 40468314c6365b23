/* A knob is one way in which an optimiser may change a term. */
#ifndef FIS_SERVICE_TUNING_KNOBS_H
#define FIS_SERVICE_TUNING_KNOBS_H

#include "fis-service/tuning/partition.h"

typedef enum {
    KNOB_CORNER,
    KNOB_SHIFT, /* of a curve */
    KNOB_STRETCH,
    KNOB_VALUE,       /* a single value, or the constant of a linear one */
    KNOB_COEFFICIENT, /* of a linear value, which turns about the input's mean */
} knob_kind;

typedef struct {
    knob_kind kind;
    ef_term *term;
    partition *partition; /* NULL for a value */
    size_t column;        /* of its variable, in the samples */
    size_t parameter;
    double unit; /* a large turn; turns are measured in these */
    double pivot;
    double first; /* a value, before tuning */
    double low;   /* the bounds of a corner or a value */
    double high;
} knob;

typedef EF_LIST(knob) knob_list;

/* These are false if memory ran out. */
bool knobs_add_shapes(knob_list *self, partition *shapes, size_t column);

/* For an output's single and linear values, in units of `unit`. `inputs` has a summary for each. */
bool knobs_add_values(knob_list *self, ef_fis *fis, size_t output, double unit,
                      const column_summary *inputs);

/* Turns a knob as far as its bounds allow. If that breaks a constraint, turns it back and returns
 * false. */
bool knob_turn(const knob *self, double turn);

/* How `measure` changes for a whole turn, from a small one. It is `now` at present. */
double knob_slope(const knob *self, double (*measure)(void *data), void *data, double now);

/* The slope of the knob's output in the last inference, whose answer was `now`. */
double knob_output_slope(const knob *self, ef_fis *fis, double now);

#endif
