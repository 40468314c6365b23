/* A request's rows, in the order of a system's inputs. */
#ifndef FIS_SERVICE_REQUEST_H
#define FIS_SERVICE_REQUEST_H

#include "emberfed/fis.h"
#include "emberfed/interval.h"
#include "inference.pb-c.h"

typedef struct {
    const ef_fis *fis;
    const Emberfed__InferenceRequest *request;
    size_t columns[EF_FIS_MAX_VARIABLES]; /* `n_inputs` for one that takes its declared value */
    size_t count;
    bool is_fuzzy;
} request_rows;

bool request_rows_match(request_rows *self, const ef_fis *fis,
                        const Emberfed__InferenceRequest *request, ef_error *error);

/* Use the one that `is_fuzzy` says. */
void request_rows_crisp(const request_rows *self, size_t row, double *inputs);
void request_rows_fuzzy(const request_rows *self, size_t row, ef_interval *inputs);

#endif
