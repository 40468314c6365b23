#include "lib/fuzzy/fcl/reader.h"

#include <stdio.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"

enum {
    MOST_KEYWORDS = 64,
    MOST_NUMBER_BYTES = 400, /* the greatest double, written in full, has 309 digits */
};

void ef_fcl_advance(ef_fcl_reader *self) {
    self->token = ef_token_next(self->token);
}

bool ef_fcl_accept(ef_fcl_reader *self, const char *text) {
    bool found = ef_token_is(self->token, text);
    if (found) {
        ef_fcl_advance(self);
    }
    return found;
}

bool ef_fcl_expect(ef_fcl_reader *self, const char *text) {
    if (ef_fcl_accept(self, text)) {
        return true;
    }
    char what[32];
    snprintf(what, sizeof what, strlen(text) > 2 ? "%s" : "'%s'", text);
    return ef_fcl_expected(self, what);
}

bool ef_fcl_is_boundary(ef_token token) {
    static const char *const words[] = {
        "FUNCTION_BLOCK", "END_FUNCTION_BLOCK", "VAR_INPUT", "VAR_OUTPUT",    "END_VAR",
        "FUZZIFY",        "END_FUZZIFY",        "DEFUZZIFY", "END_DEFUZZIFY", "RULEBLOCK",
        "END_RULEBLOCK",  "END_STRUCT",         NULL};
    return token.size == 0 || ef_token_is_any(token, words);
}

static bool starts_statement(ef_token token) {
    static const char *const settings[] = {"RANGE", "METHOD", "DEFAULT", "LOCK", "ENABLED", "ACCU",
                                           "ACCUM", "ACT",    "AND",     "OR",   NULL};
    if (ef_token_is_any(token, settings)) {
        ef_token next = ef_token_next(token);
        return ef_token_is(next, ":") || ef_token_is(next, ":=");
    }
    return ef_token_is(token, "TERM") || ef_token_is(token, "RULE");
}

bool ef_fcl_at_statement_end(const ef_fcl_reader *self) {
    return ef_token_is(self->token, ";") || ef_fcl_is_boundary(self->token) ||
           starts_statement(self->token);
}

bool ef_fcl_end_statement(ef_fcl_reader *self) {
    if (!ef_fcl_at_statement_end(self)) {
        return ef_fcl_expected(self, "';'");
    }
    while (ef_token_is(self->token, ";")) {
        ef_fcl_advance(self);
    }
    return true;
}

bool ef_fcl_enter(ef_fcl_reader *self) {
    if (self->nesting == EF_FIS_MAX_NESTING) {
        return ef_fcl_fail(self, self->token, "nesting is deeper than the limit of %d levels",
                           EF_FIS_MAX_NESTING);
    }
    self->nesting++;
    return true;
}

bool ef_fcl_leave(ef_fcl_reader *self, bool result) {
    self->nesting--;
    return result;
}

/* Copies the token without the underscores that may group its digits. */
static bool spell_number(ef_token token, char digits[MOST_NUMBER_BYTES]) {
    static const char *const words[] = {"nan", "inf", "infinity", NULL};
    bool numeric = token.size > 0 && (token.kind == EF_TOKEN_NUMBER || ef_is_digit(token.text[0]));
    if (token.size >= MOST_NUMBER_BYTES || !(numeric || ef_token_is_any(token, words))) {
        return false;
    }
    size_t size = 0;
    for (size_t i = 0; i < token.size; i++) {
        if (token.text[i] != '_') {
            digits[size++] = token.text[i];
        }
    }
    digits[size] = '\0';
    ef_token plain = ef_token_first(digits);
    return !numeric || (plain.kind == EF_TOKEN_NUMBER && plain.size == size);
}

bool ef_fcl_at_number(const ef_fcl_reader *self) {
    char digits[MOST_NUMBER_BYTES];
    ef_token token = self->token;
    if (token.kind == EF_TOKEN_WORD && ef_fcl_find_variable(self, token) != EF_NO_INDEX) {
        return false;
    }
    return ef_token_is(token, "-") || ef_token_is(token, "+") || spell_number(token, digits);
}

bool ef_fcl_read_number(ef_fcl_reader *self, double *number) {
    bool negative = !ef_fcl_accept(self, "+") && ef_fcl_accept(self, "-");
    char digits[MOST_NUMBER_BYTES] = "";
    if (!spell_number(self->token, digits)) {
        return ef_fcl_expected(self, "a number");
    }
    double size = ef_token_is(self->token, "nan") ? NAN : INFINITY;
    if (!ef_is_letter(digits[0]) && ef_number_scan(digits, &size) == NULL) {
        return ef_fcl_fail(self, self->token, "the number %.*s is too large",
                           EF_FCL_SHOW(self->token));
    }
    *number = negative ? -size : size;
    ef_fcl_advance(self);
    return true;
}

bool ef_fcl_read_name(ef_fcl_reader *self, const char *what, ef_token *name) {
    *name = self->token;
    if ((name->kind != EF_TOKEN_WORD && name->kind != EF_TOKEN_NUMBER) ||
        ef_fcl_is_boundary(*name)) {
        return ef_fcl_expected(self, what);
    }
    if (name->size > EF_FIS_MAX_NAME_BYTES) {
        return ef_fcl_fail(self, *name, "this name is longer than the limit of %d bytes",
                           EF_FIS_MAX_NAME_BYTES);
    }
    ef_fcl_advance(self);
    return true;
}

static bool continues_title(const ef_fcl_reader *self, bool is_first) {
    static const char *const sections[] = {"VAR", "STRUCT", "OPTION", "OPTIONS", NULL};
    ef_token token = self->token;
    ef_token next = ef_token_next(token);
    if (ef_fcl_at_statement_end(self) || (token.starts_line && !is_first)) {
        return false;
    }
    if (is_first && !token.starts_line && next.starts_line) {
        return true;
    }
    /* A colon marks a misspelt statement, which must not pass for a name. */
    return !ef_token_is_any(token, sections) && !ef_token_is(next, ":") &&
           (!token.starts_line || next.starts_line || ef_fcl_is_boundary(next));
}

ef_token ef_fcl_read_title(ef_fcl_reader *self) {
    ef_token title = {.kind = EF_TOKEN_WORD, .text = self->token.text};
    while (continues_title(self, title.size == 0)) {
        title.size = (size_t)(self->token.text - title.text) + self->token.size;
        ef_fcl_advance(self);
    }
    ef_fcl_accept(self, ";");
    return title;
}

const ef_fcl_keyword *ef_fcl_find_keyword(const ef_fcl_keyword *table, ef_token token) {
    while (table->name != NULL && !ef_token_is(token, table->name)) {
        table++;
    }
    return table->name != NULL ? table : NULL;
}

bool ef_fcl_read_keyword(ef_fcl_reader *self, const ef_fcl_keyword *table, const char *what,
                         int *value) {
    const ef_fcl_keyword *found = ef_fcl_find_keyword(table, self->token);
    if (found != NULL) {
        *value = found->value;
        ef_fcl_advance(self);
        return true;
    }
    ef_fcl_report_expected(self, what);
    const char *names[MOST_KEYWORDS] = {0};
    size_t count = 0;
    for (; count < MOST_KEYWORDS && table[count].name != NULL; count++) {
        names[count] = table[count].name;
    }
    if (self->token.kind == EF_TOKEN_WORD) {
        ef_fcl_suggest(self, self->token, names, count);
    }
    return false;
}

void *ef_fcl_keep(ef_fcl_reader *self, const void *items, size_t count, size_t size) {
    void *copy = ef_arena_copy(&self->fis->arena, items, count * size);
    if (copy == NULL) {
        (void)ef_out_of_memory(self->error);
    }
    return copy;
}

const char *ef_fcl_keep_name(ef_fcl_reader *self, ef_token name) {
    char *copy = ef_fcl_keep(self, name.text, name.size + 1, 1);
    if (copy != NULL) {
        copy[name.size] = '\0';
    }
    return copy;
}

/* Takes `index` if its name fits better than any so far. True once none can fit better. */
static bool consider(ef_token wanted, const char *name, size_t index, size_t *best) {
    if (!ef_token_is(wanted, name)) {
        return false;
    }
    bool exact = ef_token_is_exactly(wanted, name);
    *best = exact || *best == EF_NO_INDEX ? index : *best;
    return exact;
}

size_t ef_fcl_find_variable(const ef_fcl_reader *self, ef_token name) {
    size_t best = EF_NO_INDEX;
    for (size_t i = 0; i < self->fis->variables.count; i++) {
        if (consider(name, self->fis->variables.items[i].name, i, &best)) {
            break;
        }
    }
    return best;
}

size_t ef_fcl_find_term(const ef_fcl_reader *self, size_t variable, ef_token name) {
    const ef_indexes *terms = &self->fis->variables.items[variable].terms;
    size_t best = EF_NO_INDEX;
    for (size_t i = 0; i < terms->count; i++) {
        if (consider(name, self->fis->terms.items[terms->items[i]].name, terms->items[i], &best)) {
            break;
        }
    }
    return best;
}

bool ef_fcl_read_variable(ef_fcl_reader *self, size_t *variable) {
    ef_token name;
    if (!ef_fcl_read_name(self, "a variable", &name)) {
        return false;
    }
    *variable = ef_fcl_find_variable(self, name);
    return *variable != EF_NO_INDEX || ef_fcl_unknown_variable(self, name);
}
