#include "fis-service/request.h"

#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/text.h"

static bool missing_input(const char *name, const Emberfed__InferenceRequest *request,
                          ef_error *error) {
    const char *nearest =
        ef_nearest_name(name, (const char *const *)request->inputs, request->n_inputs);
    ef_error_set(error, EF_BAD_INPUT, "the rules need the input %s, but the request has %s", name,
                 request->n_inputs == 0 ? "no inputs" : "only");
    for (size_t i = 0; i < request->n_inputs && i < EF_FIS_MAX_VARIABLES; i++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s %s", error->message, i > 0 ? "," : "",
                     request->inputs[i]);
    }
    if (nearest != NULL) {
        return ef_bad_input(error, "%s; is %s meant for it?", error->message, nearest);
    }
    return ef_bad_input(error, "%s; rename it, or give it a value where it is declared",
                        error->message);
}

static bool match_columns(const ef_fis *fis, const Emberfed__InferenceRequest *request,
                          size_t *columns, ef_error *error) {
    size_t count = request->n_inputs;
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        columns[i] = ef_fis_input_column(fis, i, (const char *const *)request->inputs, count);
        if (columns[i] == count && isnan(ef_fis_input_initial(fis, i))) {
            return missing_input(ef_fis_input_name(fis, i), request, error);
        }
        for (size_t j = columns[i] + 1; j < count; j++) {
            if (strcmp(request->inputs[j], request->inputs[columns[i]]) == 0) {
                return ef_bad_input(error, "the request names the input %s twice",
                                    request->inputs[j]);
            }
        }
    }
    return true;
}

bool request_rows_match(request_rows *self, const ef_fis *fis,
                        const Emberfed__InferenceRequest *request, ef_error *error) {
    *self = (request_rows){.fis = fis, .request = request, .is_fuzzy = request->n_fuzzy_values > 0};
    if (!match_columns(fis, request, self->columns, error)) {
        return false;
    }
    if (self->is_fuzzy && request->n_values > 0) {
        return ef_bad_input(error, "the request has both values and fuzzy_values; give one");
    }
    size_t width = request->n_inputs;
    size_t values = request->n_values + request->n_fuzzy_values;
    if (width == 0 ? values > 0 : values % width != 0) {
        return ef_bad_input(error, "the request's %zu values do not make whole rows of %zu inputs",
                            values, width);
    }
    self->count = width > 0 ? values / width : 0;
    return true;
}

void request_rows_crisp(const request_rows *self, size_t row, double *inputs) {
    size_t width = self->request->n_inputs;
    size_t count = ef_fis_input_count(self->fis);
    for (size_t i = 0; i < count; i++) {
        inputs[i] = self->columns[i] < width ? self->request->values[row * width + self->columns[i]]
                                             : ef_fis_input_initial(self->fis, i);
    }
}

void request_rows_fuzzy(const request_rows *self, size_t row, ef_interval *inputs) {
    size_t width = self->request->n_inputs;
    Emberfed__Interval **values = self->request->fuzzy_values + row * width;
    for (size_t i = 0; i < ef_fis_input_count(self->fis); i++) {
        inputs[i] = self->columns[i] < width ? ef_interval_from_wire(values[self->columns[i]])
                                             : ef_crisp(ef_fis_input_initial(self->fis, i));
    }
}
