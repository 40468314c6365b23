/* Which rules fired in an inference, and how strongly. */
#include "emberfed/text.h"
#include "lib/fuzzy/system.h"

enum {
    DIGITS = 4
};

static void print_number(ef_buffer *text, const char *before, double value) {
    char number[EF_NUMBER_SIZE];
    ef_buffer_print(text, "%s%s", before, ef_number_print(number, value, DIGITS));
}

static void explain_variable(const ef_fis *self, size_t index, ef_buffer *text) {
    const ef_variable *variable = &self->variables.items[index];
    ef_buffer_print(text, "  %s", variable->name);
    print_number(text, " = ", self->values[index]);
    size_t shown = 0;
    for (size_t i = 0; i < variable->terms.count; i++) {
        size_t term = variable->terms.items[i];
        if (self->degrees[term] > 0) {
            ef_buffer_print(text, "%s %s", shown++ == 0 ? ":" : ",", self->terms.items[term].name);
            print_number(text, " ", self->degrees[term]);
        }
    }
    if (shown == 0 && variable->terms.count > 0) {
        ef_buffer_print(text, ": %s",
                        variable->concluded ? "no rule fired, so this is its default"
                                            : "no term holds it");
    }
    ef_buffer_print(text, "\n");
}

static void explain_rule(const ef_fis *self, size_t index, double strength, ef_buffer *text) {
    const ef_rule *rule = &self->rules.items[index];
    ef_buffer_print(text, "  rule %s", rule->label);
    if (*rule->label == '\0') {
        ef_buffer_print(text, "%zu", index + 1);
    }
    if (self->blocks.count > 1) {
        const char *block = self->blocks.items[rule->block].name;
        ef_buffer_print(text, " of %s", block);
        if (*block == '\0') {
            ef_buffer_print(text, "block %zu", rule->block + 1);
        }
    }
    print_number(text, " fires at ", strength);
    for (size_t i = 0; i < rule->conclusion_count; i++) {
        const ef_term *term = &self->terms.items[rule->conclusions[i].term];
        ef_buffer_print(text, "%s %s%s%s", i == 0 ? ":" : ",",
                        self->variables.items[term->variable].name,
                        *term->name != '\0' ? " is " : "", term->name);
        double degree = ef_fis_concluded_degree(self, &rule->conclusions[i], strength);
        if (degree != strength) {
            print_number(text, " at ", degree);
        }
    }
    ef_buffer_print(text, "\n");
}

void ef_fis_explain(ef_fis *self, const double *inputs, double *outputs, ef_buffer *text) {
    for (size_t i = 0; i < self->inputs.count; i++) {
        if (isnan(inputs[i])) {
            ef_buffer_print(text, "  %s is nan, and so is every output\n",
                            ef_fis_input_name(self, i));
            ef_fis_evaluate(self, inputs, outputs);
            return;
        }
    }
    ef_fis_begin(self, inputs);
    for (size_t i = 0; i < self->given.count; i++) {
        ef_fis_fuzzify(self, self->given.items[i]);
        explain_variable(self, self->given.items[i], text);
    }
    ef_fis_find_live_rules(self);
    for (size_t i = 0; i < self->rules.count; i++) {
        const ef_rule *rule = &self->rules.items[i];
        double strength = ef_fis_is_live(self, i) ? ef_fis_strength(self, rule) : 0;
        if (strength > 0) {
            explain_rule(self, i, strength, text);
            ef_fis_accumulate(self, rule, strength);
        }
    }
    for (size_t i = 0; i < self->concluded.count; i++) {
        ef_fis_defuzzify(self, self->concluded.items[i]);
        explain_variable(self, self->concluded.items[i], text);
    }
    for (size_t i = 0; i < self->outputs.count; i++) {
        outputs[i] = self->values[self->outputs.items[i]];
    }
}
