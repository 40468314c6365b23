/* Tuning a rule file, a round at a time, by any of the methods. */
#ifndef FIS_SERVICE_TUNING_OPTIMISER_H
#define FIS_SERVICE_TUNING_OPTIMISER_H

#include "emberfed/memory.h"
#include "fis-service/tuning/samples.h"

enum {
    OPTIMISER_MOST_ROUNDS = 1000000,
    OPTIMISER_LEAST_POPULATION = 4,
    OPTIMISER_MOST_POPULATION = 10000,
};

/* A member that is left out takes its default. */
typedef struct {
    const char
        *method;       /* gradient, genetic, anfis, cmeans or kohonen; by default, one that suits */
    const char *parts; /* for genetic: partitions, inputs, outputs, rules or all */
    uint64_t seed;
    size_t rounds;
    size_t population;
    bool strong;   /* the degrees of each partition sum to 1 */
    bool separate; /* each rule gets a value of its own */
    bool linear;   /* single values become linear in the inputs */
    /* What to make least; by default, the error on the training rows. */
    double (*score)(const void *data, ef_fis *fis);
    const void *score_data;
} optimiser_options;

typedef struct optimiser optimiser;

/* Tunes a copy of `fis`. The rows, and the score's data, must outlive the optimiser. A method that
 * does not suit the system is bad input, and the error names one that does. */
optimiser *optimiser_new(const ef_fis *fis, const samples *training,
                         const optimiser_options *options, ef_error *error);
void optimiser_free(optimiser *self);

/* Fails if optimiser_new() would refuse these options for this system on any rows. */
bool optimiser_check(const ef_fis *fis, const optimiser_options *options, ef_error *error);

const char *optimiser_method_name(const optimiser *self);
size_t optimiser_rounds(const optimiser *self);

bool optimiser_step(optimiser *self, ef_error *error);

/* The least score so far, on the training rows. */
double optimiser_best_score(const optimiser *self);

/* The best system so far, which lasts until the next step. */
ef_fis *optimiser_best(optimiser *self);

/* The score that `fis` has: the options' own if there is one, or else its error on `rows`, with
 * each output in standard deviations of the training rows. */
double optimiser_judge(const optimiser *self, ef_fis *fis, const samples *rows);

/* Single values are free to pass each other. Adds a line for each output on which some have, so
 * that their names may mislead. */
void optimiser_note_reordered(optimiser *self, ef_buffer *lines);

#endif
