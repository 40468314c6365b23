/* The two clusterers, and the methods that propose the inputs' partitions with them. */
#include "fis-service/tuning/clusters.h"

#include <stdlib.h>
#include <string.h>

#include "fis-service/tuning/method.h"

static const double converged = 1e-7;
static const double first_rate = 0.5;
static const double last_rate = 0.002;
static const double last_radius = 0.05;

enum {
    STARTS = 8,
    MOST_ITERATIONS = 200,
    DRAWS_PER_UNIT = 2000,
};

typedef struct {
    const double *values;
    size_t count;
    ef_random *random;
    double *centres;
    size_t centre_count;
    double *work; /* three numbers for each centre */
} search;

static int by_value(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static size_t nearest(const double *centres, size_t count, double x) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++) {
        best = fabs(centres[i] - x) < fabs(centres[best] - x) ? i : best;
    }
    return best;
}

static double squared_distance(const search *self, size_t centres, double x) {
    double distance = x - self->centres[nearest(self->centres, centres, x)];
    return distance * distance;
}

static double scatter(const search *self, size_t centres) {
    double sum = 0;
    for (size_t i = 0; i < self->count; i++) {
        sum += squared_distance(self, centres, self->values[i]);
    }
    return sum;
}

/* As in k-means++, a value is drawn in proportion to its squared distance from the centres. */
static void draw_centres(search *self) {
    self->centres[0] = self->values[ef_random_below(self->random, self->count)];
    for (size_t drawn = 1; drawn < self->centre_count; drawn++) {
        double left = ef_random_uniform(self->random, 0, 1) * scatter(self, drawn);
        size_t at = 0;
        for (; at + 1 < self->count; at++) {
            left -= squared_distance(self, drawn, self->values[at]);
            if (left < 0) {
                break;
            }
        }
        self->centres[drawn] = self->values[at];
    }
    qsort(self->centres, self->centre_count, sizeof *self->centres, by_value);
}

/* Moves each centre to the mean of the values, weighted by their squared memberships. Returns the
 * objective before the move. */
static double move_means(search *self) {
    size_t count = self->centre_count;
    double *closeness = self->work;
    double *weights = closeness + count;
    double *moments = weights + count;
    memset(weights, 0, 2 * count * sizeof *weights);
    double objective = 0;
    for (size_t i = 0; i < self->count; i++) {
        double x = self->values[i];
        double least = squared_distance(self, count, x);
        double total = 0;
        for (size_t j = 0; j < count; j++) {
            double square = (x - self->centres[j]) * (x - self->centres[j]);
            closeness[j] = square > least ? least / square : 1;
            total += closeness[j];
        }
        for (size_t j = 0; j < count; j++) {
            double weight = closeness[j] * closeness[j] / (total * total);
            weights[j] += weight;
            moments[j] += weight * x;
        }
        objective += least / total;
    }
    for (size_t j = 0; j < count; j++) {
        self->centres[j] = weights[j] > 0 ? moments[j] / weights[j] : self->centres[j];
    }
    return objective;
}

static double run_cmeans(search *self) {
    double objective = INFINITY;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        double before = objective;
        objective = move_means(self);
        if (before - objective <= converged * objective) {
            break;
        }
    }
    return objective;
}

/* The nearest unit, and its neighbours in the chain, move towards each value that is drawn. */
static double run_kohonen(search *self) {
    size_t draws = DRAWS_PER_UNIT * self->centre_count;
    double first_radius = ef_random_uniform(self->random, 0.2, (double)self->centre_count / 2);
    for (size_t i = 0; i < draws; i++) {
        double progress = (double)i / (double)draws;
        double rate = first_rate * pow(last_rate / first_rate, progress);
        double radius = first_radius * pow(last_radius / first_radius, progress);
        double x = self->values[ef_random_below(self->random, self->count)];
        size_t winner = nearest(self->centres, self->centre_count, x);
        for (size_t j = 0; j < self->centre_count; j++) {
            double apart = ((double)j - (double)winner) / radius;
            self->centres[j] += rate * exp(-apart * apart / 2) * (x - self->centres[j]);
        }
    }
    return scatter(self, self->centre_count);
}

static bool best_of_starts(search self, double (*run)(search *), double *best) {
    self.centres = calloc(4 * self.centre_count, sizeof *self.centres);
    if (self.centres == NULL) {
        return false;
    }
    self.work = self.centres + self.centre_count;
    double least = INFINITY;
    for (int i = 0; i < STARTS; i++) {
        draw_centres(&self);
        double objective = run(&self);
        if (i == 0 || objective < least) {
            least = objective;
            memcpy(best, self.centres, self.centre_count * sizeof *best);
        }
    }
    free(self.centres);
    qsort(best, self.centre_count, sizeof *best, by_value);
    return true;
}

bool clusters_by_cmeans(const double *values, size_t count, ef_random *random, double *centres,
                        size_t centre_count) {
    return best_of_starts((search){values, count, random, NULL, centre_count, NULL}, run_cmeans,
                          centres);
}

bool clusters_by_kohonen(const double *values, size_t count, ef_random *random, double *centres,
                         size_t centre_count) {
    return best_of_starts((search){values, count, random, NULL, centre_count, NULL}, run_kohonen,
                          centres);
}

/* ---- As methods ---- */

static size_t count_distinct(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
    size_t distinct = count > 0;
    for (size_t i = 1; i < count; i++) {
        distinct += values[i] != values[i - 1];
    }
    return distinct;
}

static bool propose(optimiser *self, clusterer *cluster, ef_error *error) {
    samples rows = samples_first(&self->training, SCORED_ROWS);
    ef_random random = ef_random_stream(self->options.seed, "clusters");
    double values[SCORED_ROWS];
    double centres[SCORED_ROWS];
    size_t proposed = 0;
    for (size_t i = 0; i < rows.inputs; i++) {
        partition *shapes = &self->partitions[i];
        for (size_t row = 0; row < rows.count; row++) {
            values[row] = fmin(fmax(samples_row(&rows, row)[i], shapes->low), shapes->high);
        }
        if (shapes->count < 2 || shapes->count < shapes->variable->terms.count ||
            count_distinct(values, rows.count) < shapes->count) {
            continue;
        }
        if (!cluster(values, rows.count, &random, centres, shapes->count)) {
            return ef_out_of_memory(error);
        }
        for (size_t j = 0; j < shapes->count; j++) {
            centres[j] = fmin(fmax(centres[j], shapes->low), shapes->high);
        }
        if (count_distinct(centres, shapes->count) == shapes->count) {
            proposed++;
            if (!partition_make_strong(shapes, self->fis, centres, error)) {
                return false;
            }
        }
    }
    return proposed > 0 ||
           ef_bad_input(error,
                        "%s needs an input with two or more shapes, and as many distinct "
                        "values in the rows; use genetic or gradient",
                        self->method->name);
}

static bool propose_by_cmeans(optimiser *self, ef_error *error) {
    return propose(self, clusters_by_cmeans, error);
}

static bool propose_by_kohonen(optimiser *self, ef_error *error) {
    return propose(self, clusters_by_kohonen, error);
}

/* The old conclusions were meant for the old terms, so gradient descent fits them to the new. */
const method cmeans_method = {"cmeans", 100, propose_by_cmeans, gradient_start, gradient_step};
const method kohonen_method = {"kohonen", 100, propose_by_kohonen, gradient_start, gradient_step};
