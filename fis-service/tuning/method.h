/* What the methods of tuning share. */
#ifndef FIS_SERVICE_TUNING_METHOD_H
#define FIS_SERVICE_TUNING_METHOD_H

#include "fis-service/tuning/knobs.h"
#include "fis-service/tuning/optimiser.h"

enum {
    PART_INPUTS = 1,
    PART_OUTPUTS = 2,
    PART_RULES = 4,
    SCORED_ROWS = 2000, /* the most that one score, or one round of descent, looks at */
};

typedef struct {
    const char *name;
    size_t rounds;
    /* Optional: changes the partitions before they are given knobs. */
    bool (*shape)(optimiser *self, ef_error *error);
    bool (*start)(optimiser *self, ef_error *error);
    /* Starts from the best system so far, and leaves the one to be scored. */
    bool (*step)(optimiser *self, ef_error *error);
} method;

struct optimiser {
    const method *method;
    optimiser_options options;
    unsigned parts;
    ef_fis *fis;
    samples training;
    ef_random random;
    size_t round;

    /* By column of the samples. */
    column_summary summaries[EF_FIS_MAX_VARIABLES];
    partition partitions[EF_FIS_MAX_VARIABLES];
    double units[EF_FIS_MAX_VARIABLES]; /* by output */
    knob_list premises;
    knob_list conclusions;

    size_t parameter_count;
    double *first;
    double *best;
    double best_score;
    void *state; /* the method's own, in the system's memory */
};

extern const method gradient_method;
extern const method genetic_method;
extern const method anfis_method;
extern const method cmeans_method;
extern const method kohonen_method;

ef_variable *optimiser_variable(const optimiser *self, size_t column);

/* Whether the rows have values for an output, and it is a weighted mean or sum of single values. */
bool optimiser_is_sugeno(const optimiser *self, size_t output);

/* The score of the system as it stands. */
double optimiser_score(optimiser *self);

/* For parameters that came from ef_fis_get_parameters() on the same system. */
void optimiser_restore(optimiser *self, const double *parameters);

/* The steps of gradient_method, for the methods that end with it. */
bool gradient_start(optimiser *self, ef_error *error);
bool gradient_step(optimiser *self, ef_error *error);

/* Returns a copy of `fis` in which every value that is a linear formula can be tuned, with the
 * conclusions separated or made linear if the options ask. */
ef_fis *conclusions_prepare(const ef_fis *fis, const optimiser_options *options, ef_error *error);

#endif
