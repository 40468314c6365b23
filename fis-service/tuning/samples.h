/* Rows of inputs, each with the outputs that are wanted for it. */
#ifndef FIS_SERVICE_TUNING_SAMPLES_H
#define FIS_SERVICE_TUNING_SAMPLES_H

#include "emberfed/fis.h"
#include "emberfed/memory.h"
#include "emberfed/random.h"

/* A row has a system's inputs and then its outputs, which are NaN where they were not observed. */
typedef struct {
    size_t inputs;
    size_t outputs;
    size_t count;
    double *values;
} samples;

typedef struct {
    size_t count;
    double least;
    double most;
    double mean;
    double deviation;
} column_summary;

/* How far one output is from what was observed. */
typedef struct {
    double rms; /* over the rows with an answer; NaN if there are none */
    size_t answered;
    size_t unanswered;
} samples_miss;

static inline double *samples_row(const samples *self, size_t row) {
    return self->values + row * (self->inputs + self->outputs);
}

/* Makes room for `count` rows. The caller frees `values`. */
bool samples_make(samples *self, const ef_fis *fis, size_t count, ef_error *error);

/* Reads a table whose columns are named after the variables, and adds a line to `warnings` for a
 * header that may be misspelt. The caller frees `values`. */
bool samples_read(samples *self, const ef_fis *fis, const char *path, ef_buffer *warnings,
                  ef_error *error);

/* Shuffles the rows, and gives views of the `share` that is held out and of the rest. */
bool samples_split(samples *self, double share, uint64_t seed, samples *training, samples *held,
                   ef_error *error);

/* A view of the first rows, at most `count`. */
samples samples_first(const samples *self, size_t count);

column_summary samples_summary(const samples *self, size_t column);

/* Each row is answered from a fresh state. */
void samples_answer(const samples *self, ef_fis *fis, size_t row, double *outputs);

/* Fills a miss for each output. */
void samples_measure(const samples *self, ef_fis *fis, samples_miss *misses);

/* One figure for all outputs: the RMS error, with each output in its own `units`. A row with no
 * answer counts as a large miss. */
double samples_loss(const samples *self, ef_fis *fis, const double *units);

#endif
