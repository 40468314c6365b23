/* The parts that hold a variable's terms: a fuzzifier for each input, a defuzzifier for each
 * output. */
#include "fis-service/devfis/part.h"

static bool fuzzify(devfis_part *self, devfis_case *row) {
    ef_fis *fis = self->fis;
    ef_fis_fuzzify(fis, fis->inputs.items[self->index]);
    row->n_degrees = fis->terms.count;
    row->degrees = ef_arena_copy(&self->arena, fis->degrees, row->n_degrees * sizeof(double));
    return row->degrees != NULL;
}

const devfis_role devfis_fuzzifier = {DEVFIS_BATCH, DEVFIS_BATCH, devfis_part_take_batches,
                                      fuzzify};

static bool defuzzify_variable(devfis_part *self, const devfis_case *row, size_t variable) {
    ef_fis *fis = self->fis;
    const ef_indexes *terms = &fis->variables.items[variable].terms;
    size_t mass_count = row->n_activations;
    for (size_t i = 0; i < terms->count; i++) {
        mass_count += ef_term_point_capacity(&fis->terms.items[terms->items[i]]);
    }
    ef_activation *sets = devfis_part_take(self, row->n_activations, sizeof *sets);
    ef_point *masses = devfis_part_take(self, mass_count, sizeof *masses);
    if (sets == NULL || masses == NULL) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < row->n_activations; i++) {
        const Emberfed__DevfisActivation *given = row->activations[i];
        const ef_term *term = &fis->terms.items[given->term];
        if (term->variable == variable) {
            sets[count++] = (ef_activation){.term = term,
                                            .degree = given->degree,
                                            .activation = (ef_norm)given->activation,
                                            .accumulation = (ef_norm)given->accumulation};
        }
    }
    ef_fis_defuzzify_given(fis, variable, sets, count, masses);
    return true;
}

/* The defuzzifiers stand in a line, since a formula may use an earlier output. The first also
 * takes the local variables. */
static bool defuzzify(devfis_part *self, devfis_case *row) {
    ef_fis *fis = self->fis;
    size_t own = fis->outputs.items[self->index];
    for (size_t i = 0; i < fis->concluded.count; i++) {
        size_t variable = fis->concluded.items[i];
        bool is_local = fis->variables.items[variable].role == EF_ROLE_LOCAL;
        if (variable == own || (is_local && self->index == 0)) {
            if (!defuzzify_variable(self, row, variable)) {
                return false;
            }
        } else if (row->n_values > 0 && (is_local || variable < own)) {
            fis->values[variable] = row->values[variable];
        }
    }
    row->n_values = fis->variables.count;
    row->values = ef_arena_copy(&self->arena, fis->values, row->n_values * sizeof(double));
    return row->values != NULL;
}

const devfis_role devfis_defuzzifier = {DEVFIS_BATCH, DEVFIS_BATCH, devfis_part_take_batches,
                                        defuzzify};
