/* How soon a controller brings its error to 0. Candidates are tried on a first-order model of the
 * plant, fitted to the response that was seen:
 *
 *   next error = persistence * error + gain * output + drift */
#ifndef FIS_SERVICE_TUNING_SETTLING_H
#define FIS_SERVICE_TUNING_SETTLING_H

#include "fis-service/tuning/samples.h"

typedef struct {
    double persistence;
    double gain;
    double drift;
    double first_error;
    double tolerance;
    size_t steps;
} settling;

/* Fails unless the rules have the form that the other functions need. */
bool settling_check(const ef_fis *fis, ef_error *error);

/* `response` has the error and the controller's output, at even steps of time. */
bool settling_identify(settling *self, const samples *response, double tolerance, ef_error *error);

/* The steps after which an error stays within the tolerance; more than `steps` if it never does. */
double settling_steps(const settling *self, ef_fis *fis, double error);

/* The mean of those from the first error and from its opposite. `data` is a settling. */
double settling_score(const void *data, ef_fis *fis);

/* For methods that learn from rows: each error that was seen, and its opposite, with the output in
 * the controller's range that comes nearest to removing it in one step. */
bool settling_lessons(const settling *self, const samples *response, const ef_fis *fis,
                      samples *lessons, ef_error *error);

/* The place between two steps, from 0 to 1, where an error that was outside the tolerance enters.
 */
double settling_entry(double error, double next_error, double tolerance);

#endif
