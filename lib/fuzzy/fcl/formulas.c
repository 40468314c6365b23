/* The formula of a FUNCTION term. */
#include "lib/fuzzy/fcl/reader.h"

/* The operators that group from the left, the loosest first. */
static const char *const levels[][4] = {{"or"}, {"and"}, {"+", "-"}, {"*", "/", "%"}};

typedef struct {
    ef_fcl_reader *reader;
    bool log_is_decimal;
} parser;

static bool read_level(const parser *self, size_t level);

static const ef_function *find_function(ef_token name) {
    size_t i = 0;
    while (ef_function_at(i) != NULL && !ef_token_is(name, ef_function_at(i)->name)) {
        i++;
    }
    return ef_function_at(i);
}

static bool add_step(const parser *self, ef_step step) {
    return EF_PUSH(self->reader->steps, step) || ef_out_of_memory(self->reader->error);
}

static bool add_call(const parser *self, ef_token name) {
    return add_step(self, (ef_step){.kind = EF_STEP_CALL, .function = find_function(name)});
}

static bool read_nested(const parser *self) {
    return ef_fcl_enter(self->reader) && ef_fcl_leave(self->reader, read_level(self, 0));
}

static bool read_call(const parser *self) {
    ef_fcl_reader *reader = self->reader;
    ef_token name = reader->token;
    if (self->log_is_decimal && ef_token_is(name, "log")) {
        name = ef_token_first("log10");
    }
    const ef_function *function = find_function(name);
    if (function == NULL) {
        return ef_fcl_fail(reader, name, "'%.*s' is not a function; to multiply, write *",
                           EF_FCL_SHOW(name));
    }
    ef_fcl_advance(reader);
    return ef_fcl_expect(reader, "(") && read_nested(self) &&
           (function->binary == NULL || (ef_fcl_expect(reader, ",") && read_nested(self))) &&
           ef_fcl_expect(reader, ")") && add_call(self, name);
}

static bool read_operand(const parser *self) {
    ef_fcl_reader *reader = self->reader;
    ef_step step = {.kind = EF_STEP_NUMBER};
    if (ef_fcl_accept(reader, "(")) {
        return read_nested(self) && ef_fcl_expect(reader, ")");
    }
    if (ef_fcl_at_number(reader)) {
        return ef_fcl_read_number(reader, &step.number) && add_step(self, step);
    }
    if (reader->token.kind != EF_TOKEN_WORD) {
        return ef_fcl_expected(reader, "a number, a variable or '('");
    }
    if (ef_token_is(ef_token_next(reader->token), "(")) {
        return read_call(self);
    }
    /* fuzzylite's x is the term's own axis, even beside a variable named X. */
    size_t named = ef_fcl_find_variable(reader, reader->token);
    bool is_declared = named != EF_NO_INDEX &&
                       ef_token_is_exactly(reader->token, reader->fis->variables.items[named].name);
    if (!is_declared && ef_token_is_exactly(reader->token, "x")) {
        ef_fcl_advance(reader);
        return add_step(self, (ef_step){.kind = EF_STEP_X});
    }
    step.kind = EF_STEP_VARIABLE;
    return ef_fcl_read_variable(reader, &step.variable) && add_step(self, step);
}

/* A power groups from the right, and binds more tightly than a sign before it. */
static bool read_factor(const parser *self) {
    static const char *const signs[] = {"+", "-", "~", "!", NULL};
    ef_fcl_reader *reader = self->reader;
    if (!ef_token_is_any(reader->token, signs)) {
        if (!read_operand(self)) {
            return false;
        }
        if (!ef_token_is(reader->token, "^")) {
            return true;
        }
    }
    ef_token sign = ef_token_is(reader->token, "-") ? ef_token_first("~") : reader->token;
    ef_fcl_advance(reader);
    return ef_fcl_enter(reader) && ef_fcl_leave(reader, read_factor(self)) &&
           (ef_token_is(sign, "+") || add_call(self, sign));
}

static bool read_level(const parser *self, size_t level) {
    ef_fcl_reader *reader = self->reader;
    if (level == EF_COUNT(levels)) {
        return read_factor(self);
    }
    bool read = read_level(self, level + 1);
    while (read && ef_token_is_any(reader->token, levels[level])) {
        ef_token sign = reader->token;
        ef_fcl_advance(reader);
        read = read_level(self, level + 1) && add_call(self, sign);
    }
    return read;
}

bool ef_fcl_read_formula(ef_fcl_reader *self, bool log_is_decimal) {
    self->steps.count = 0;
    return read_level(&(parser){self, log_is_decimal}, 0);
}
