#include "tests/bench/scattered.h"

#include "agents/crew.h"
#include "emberfed/simulator.h"
#include "tests/support/support.h"

#define SPACING_M 150.0

static ef_model *crew_at(const ef_setup *setup, int index, int side, ef_error *error) {
    ef_setup own = *setup;
    own.name = test_format("%s.%d", setup->name, index + 1);
    own.settings = json_copy(setup->settings);
    const char *axes[] = {"x_m", "y_m"};
    const int places[] = {index % side, index / side};
    for (size_t i = 0; i < 2; i++) {
        double first_m = json_number_value(json_object_get(own.settings, axes[i]));
        json_object_set_new(own.settings, axes[i], json_real(first_m + SPACING_M * places[i]));
    }
    json_object_set_new(own.settings, "count", json_integer(1));
    ef_model *crew = crew_kind.create(&own, error);
    json_decref(own.settings);
    return crew;
}

/* Gives each of the crew's ports the part `index` of the federate's, which the first crew makes. */
static bool expose(ef_model *top, const ef_model *crew, int index, ef_error *error) {
    const char *name = ef_model_name(crew);
    const ef_port *port = NULL;
    bool ok = true;
    for (size_t i = 0; ok && (port = ef_model_input(crew, i)) != NULL; i++) {
        ok = (index > 0 || ef_model_add_input(top, *port, error)) &&
             ef_coupled_couple(top, (ef_address){NULL, port->name, index},
                               (ef_address){name, port->name, 0}, error);
    }
    for (size_t i = 0; ok && (port = ef_model_output(crew, i)) != NULL; i++) {
        ok = (index > 0 || ef_model_add_output(top, *port, error)) &&
             ef_coupled_couple(top, (ef_address){name, port->name, EF_WHOLE},
                               (ef_address){NULL, port->name, index}, error);
    }
    return ok;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    int count = (int)json_integer_value(json_object_get(setup->settings, "count"));
    ef_model *top = ef_coupled_new(setup->name, error);
    for (int i = 0; top != NULL && i < count; i++) {
        ef_model *crew = crew_at(setup, i, (int)ceil(sqrt(count)), error);
        if (!ef_coupled_add(top, crew, error) || !expose(top, crew, i, error)) {
            ef_model_free(top);
            return NULL;
        }
    }
    return top;
}

const ef_kind scattered_kind = {"crew", create};
