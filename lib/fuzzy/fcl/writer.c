/* Writes a function block and its variables. */
#include "lib/fuzzy/fcl/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/fis_edit.h"
#include "emberfed/text.h"

void ef_fcl_obstacle(ef_fcl_writer *self, const char *format, ...) {
    char line[4 * EF_FIS_MAX_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (self->obstacles.text == NULL || strstr(self->obstacles.text, line) == NULL) {
        ef_buffer_print(&self->obstacles, "%s\n", line);
    }
}

void ef_fcl_write_number(ef_buffer *text, double value) {
    char digits[EF_NUMBER_SIZE];
    ef_buffer_print(text, "%s", isnan(value) ? "nan" : ef_number_print(digits, value, 0));
}

const char *ef_fcl_norm_name(ef_norm norm) {
    static const char *const names[] = {
        [EF_NORM_ABSENT] = "NONE",      [EF_NORM_MIN] = "MIN",     [EF_NORM_MAX] = "MAX",
        [EF_NORM_PROD] = "PROD",        [EF_NORM_ASUM] = "ASUM",   [EF_NORM_BDIF] = "BDIF",
        [EF_NORM_BSUM] = "BSUM",        [EF_NORM_EPROD] = "EPROD", [EF_NORM_ESUM] = "ESUM",
        [EF_NORM_HPROD] = "HPROD",      [EF_NORM_HSUM] = "HSUM",   [EF_NORM_DPROD] = "DPROD",
        [EF_NORM_DSUM] = "DSUM",        [EF_NORM_NMIN] = "NMIN",   [EF_NORM_NMAX] = "NMAX",
        [EF_NORM_SUM] = "UnboundedSum", [EF_NORM_NSUM] = "NSUM",
    };
    return names[norm];
}

void ef_fcl_phrase_move(ef_buffer *text, ef_fcl_phrase *phrase, int level) {
    text->failed |= phrase->text.failed;
    if (phrase->text.text != NULL) {
        ef_buffer_print(text, phrase->level < level ? "(%s)" : "%s", phrase->text.text);
    }
    free(phrase->text.text);
    *phrase = (ef_fcl_phrase){0};
}

void ef_fcl_phrase_join(ef_fcl_phrase *left, const char *sign, int level, ef_fcl_phrase *right) {
    if (left->level < level) {
        ef_fcl_phrase_call(left, "", NULL);
    }
    ef_buffer_print(&left->text, " %s ", sign);
    ef_fcl_phrase_move(&left->text, right, level + 1);
    left->level = level;
}

void ef_fcl_phrase_call(ef_fcl_phrase *first, const char *name, ef_fcl_phrase *second) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "%s(", name);
    ef_fcl_phrase_move(&text, first, 0);
    if (second != NULL) {
        ef_buffer_print(&text, ", ");
        ef_fcl_phrase_move(&text, second, 0);
    }
    ef_buffer_print(&text, ")");
    *first = (ef_fcl_phrase){text, EF_FCL_TIGHTEST};
}

static void check_name(ef_fcl_writer *self, const char *name) {
    static const char *const reserved[] = {"if",  "is",  "then", "and",      "or",        "with",
                                           "any", "not", "very", "somewhat", "extremely", "seldom"};
    bool fits =
        name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.")] == 0;
    for (size_t i = 0; i < EF_COUNT(reserved); i++) {
        fits &= strcmp(name, reserved[i]) != 0;
    }
    if (!fits) {
        ef_fcl_obstacle(self, "the name '%s'", name);
    }
}

static void write_declarations(ef_fcl_writer *self, const char *section, ef_role role) {
    bool begun = false;
    for (size_t i = 0; i < self->fis->variables.count; i++) {
        const ef_variable *variable = &self->fis->variables.items[i];
        if (variable->role != role) {
            continue;
        }
        if (!begun) {
            ef_buffer_print(&self->text, "\n%s\n", section);
            begun = true;
        }
        check_name(self, variable->name);
        ef_buffer_print(&self->text, "    %s : REAL", variable->name);
        if (role == EF_ROLE_LOCAL) {
            ef_fcl_obstacle(self, "the local variable %s", variable->name);
        }
        if (!variable->concluded && !isnan(variable->initial)) {
            ef_fcl_obstacle(self, "the value in the declaration of %s", variable->name);
            ef_buffer_print(&self->text, " := ");
            ef_fcl_write_number(&self->text, variable->initial);
        }
        ef_buffer_print(&self->text, ";\n");
    }
    ef_buffer_print(&self->text, "%s", begun ? "END_VAR\n" : "");
}

/* How the rules accumulate on a variable; `*mixed` is set if they differ. */
static ef_norm accumulation_of(const ef_fis *fis, size_t variable, bool *mixed) {
    ef_norm norm = EF_NORM_ABSENT;
    for (size_t i = 0; i < fis->rules.count; i++) {
        const ef_rule *rule = &fis->rules.items[i];
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            if (fis->terms.items[rule->conclusions[j].term].variable == variable) {
                *mixed |= norm != EF_NORM_ABSENT && norm != rule->conclusions[j].accumulation;
                norm = rule->conclusions[j].accumulation;
            }
        }
    }
    return norm;
}

/* fuzzylite integrates only over a finite range, so an open one gets the span of the terms. */
static void write_range(ef_fcl_writer *self, const ef_variable *variable) {
    double low = INFINITY;
    double high = -INFINITY;
    bool spans = variable->has_outline && !variable->clamped;
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = &self->fis->terms.items[variable->terms.items[i]];
        spans &= term->binding_count == 0;
        low = fmin(low, term->low);
        high = fmax(high, term->high);
    }
    low = isfinite(variable->low) ? variable->low : low;
    high = isfinite(variable->high) ? variable->high : high;
    if (!spans || !(low <= high)) {
        low = variable->low;
        high = variable->high;
    }
    if (variable->has_outline && !isfinite(high - low)) {
        ef_fcl_obstacle(self, "the open range of %s", variable->name);
    }
    if (isfinite(low) || isfinite(high)) {
        ef_buffer_print(&self->text, "    RANGE := (");
        ef_fcl_write_number(&self->text, low);
        ef_buffer_print(&self->text, " .. ");
        ef_fcl_write_number(&self->text, high);
        ef_buffer_print(&self->text, ");\n");
    }
}

static void write_method(ef_fcl_writer *self, size_t index) {
    static const char *const names[] = {
        [EF_METHOD_COG] = "COG", [EF_METHOD_COGS] = "COGS", [EF_METHOD_COGSS] = "COGSS",
        [EF_METHOD_COA] = "COA", [EF_METHOD_LM] = "LM",     [EF_METHOD_RM] = "RM",
        [EF_METHOD_MM] = "MM",   [EF_METHOD_DICT] = "Dict",
    };
    const ef_variable *variable = &self->fis->variables.items[index];
    ef_method method = variable->method;
    if (!variable->has_outline && method == EF_METHOD_COG) {
        method = EF_METHOD_COGS;
    }
    bool mixed = false;
    ef_norm norm = accumulation_of(self->fis, index, &mixed);
    bool is_weighted = method == EF_METHOD_COGS || method == EF_METHOD_COGSS;
    if (!variable->has_outline && !is_weighted && norm != EF_NORM_ABSENT) {
        ef_fcl_obstacle(self, "the method %s on the terms of %s", names[method], variable->name);
    }
    ef_buffer_print(&self->text, "    METHOD : %s;\n", names[method]);

    /* Dividing by the peak moves no centre and no maximum, and fuzzylite's NSUM is another thing.
     */
    bool peak_matters = method == EF_METHOD_COGSS || method == EF_METHOD_DICT;
    if (self->accumulates_by_block) {
        norm = variable->accumulation;
    } else if (norm == EF_NORM_NSUM && !peak_matters) {
        norm = EF_NORM_SUM;
    }
    if (norm == EF_NORM_NSUM && peak_matters) {
        ef_fcl_obstacle(self, "NSUM as the standard defines it, on %s", variable->name);
    }
    if (norm != EF_NORM_ABSENT) {
        ef_buffer_print(&self->text, "    ACCU : %s;\n", ef_fcl_norm_name(norm));
    }
    ef_buffer_print(&self->text, "    DEFAULT := ");
    ef_fcl_write_number(&self->text, variable->fallback);
    ef_buffer_print(&self->text, "%s;\n", variable->keeps_last ? " | NC" : "");
}

static void write_variable(ef_fcl_writer *self, size_t index) {
    const ef_variable *variable = &self->fis->variables.items[index];
    const char *section = variable->concluded ? "DEFUZZIFY" : "FUZZIFY";
    ef_buffer_print(&self->text, "\n%s %s\n", section, variable->name);
    if (variable->disabled) {
        ef_buffer_print(&self->text, "    ENABLED : FALSE;\n");
    }
    write_range(self, variable);
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = &self->fis->terms.items[variable->terms.items[i]];
        check_name(self, term->name);
        ef_fcl_write_term(self, term);
    }
    if (variable->concluded) {
        write_method(self, index);
    }
    if (variable->clamped) {
        ef_buffer_print(&self->text, "    LOCK : RANGE;\n");
    }
    if (variable->clamped && !variable->concluded) {
        ef_fcl_obstacle(self, "LOCK on the input %s", variable->name);
    }
    if (variable->itself != EF_NO_INDEX) {
        ef_fcl_obstacle(self, "%s as a degree, with no term", variable->name);
    }
    ef_buffer_print(&self->text, "END_%s\n", section);
}

static char *write_system(const ef_fis *self, bool keeps_rules, ef_buffer *obstacles,
                          ef_error *error) {
    ef_fcl_writer writer = {.fis = self, .keeps_rules = keeps_rules};
    for (size_t i = 0; i < self->concluded.count; i++) {
        accumulation_of(self, self->concluded.items[i], &writer.accumulates_by_block);
    }
    if (writer.accumulates_by_block) {
        ef_fcl_obstacle(&writer, "rule blocks with different ACCU on one output");
    }
    ef_buffer_print(&writer.text, "FUNCTION_BLOCK%s%s\n", *self->name ? " " : "", self->name);
    write_declarations(&writer, "VAR_INPUT", EF_ROLE_INPUT);
    write_declarations(&writer, "VAR_OUTPUT", EF_ROLE_OUTPUT);
    write_declarations(&writer, "VAR", EF_ROLE_LOCAL);
    for (size_t i = 0; i < self->given.count; i++) {
        write_variable(&writer, self->given.items[i]);
    }
    for (size_t i = 0; i < self->concluded.count; i++) {
        write_variable(&writer, self->concluded.items[i]);
    }
    ef_fcl_write_rule_blocks(&writer);
    ef_buffer_print(&writer.text, "\nEND_FUNCTION_BLOCK\n");
    if (obstacles != NULL && writer.obstacles.text != NULL) {
        ef_buffer_print(obstacles, "%s", writer.obstacles.text);
    }
    free(writer.obstacles.text);
    if (writer.text.failed || writer.obstacles.failed || (obstacles != NULL && obstacles->failed)) {
        free(writer.text.text);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    return writer.text.text;
}

char *ef_fis_write(const ef_fis *self, ef_buffer *obstacles, ef_error *error) {
    return write_system(self, false, obstacles, error);
}

char *ef_fis_write_plainly(const ef_fis *self, ef_error *error) {
    return write_system(self, true, NULL, error);
}
