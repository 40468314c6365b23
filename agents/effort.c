#include "agents/effort.h"

#include <strings.h>

#include "emberfed/payload.h"
#include "inference.pb-c.h"

bool effort_covers(const effort_question *self, const Emberfed__CellState *cell) {
    const Emberfed__CellState *asked = &self->cell;
    return asked->flame_m == cell->flame_m && asked->slope_deg == cell->slope_deg &&
           asked->fuel == cell->fuel && asked->fuel_load_t_ha == cell->fuel_load_t_ha;
}

void effort_ask(const effort_question *self, ef_context *context, size_t port) {
    const Emberfed__CellState *cell = &self->cell;
    char *inputs[] = {"flame_length", "slope", "fuel", "fuel_load"};
    double values[] = {cell->flame_m, cell->slope_deg, cell->fuel, cell->fuel_load_t_ha};
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.id = self->id;
    request.rules = (char *)self->rules;
    request.n_inputs = EF_COUNT(inputs);
    request.inputs = inputs;
    request.n_values = EF_COUNT(values);
    request.values = values;
    ef_send_payload(context, port, EF_WHOLE, &request.base);
}

static const double *find_effort(const Emberfed__InferenceAnswer *answer) {
    for (size_t i = 0; i < answer->n_outputs && i < answer->n_values; i++) {
        if (strcasecmp(answer->outputs[i], "effort") == 0) {
            return &answer->values[i];
        }
    }
    return NULL;
}

bool effort_read(const effort_question *self, ef_context *context, const ef_message *message,
                 double *effort) {
    const Emberfed__InferenceAnswer *answer =
        ef_read_payload(context, message, &emberfed__inference_answer__descriptor);
    if (answer == NULL || answer->id != self->id) {
        return false;
    }
    const double *value = find_effort(answer);
    if (value == NULL) {
        return ef_bad_input(ef_context_error(context),
                            "%s: the rules %s give no effort; add an output named effort",
                            self->agent, self->rules);
    }
    if (!(isfinite(*value) && *value > 0.0)) {
        const Emberfed__CellState *cell = &self->cell;
        return ef_bad_input(ef_context_error(context),
                            "%s: the rules %s give an effort of %g for flame_length %g, slope %g, "
                            "fuel %u and fuel_load %g; it must be above 0, so cover this case "
                            "with a rule or a DEFAULT",
                            self->agent, self->rules, *value, cell->flame_m, cell->slope_deg,
                            cell->fuel, cell->fuel_load_t_ha);
    }
    *effort = *value;
    return true;
}
