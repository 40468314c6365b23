/* Declarations, and the FUZZIFY and DEFUZZIFY blocks. */
#include "lib/fuzzy/fcl/reader.h"

static const ef_fcl_keyword types[] = {
    {"REAL", 0}, {"LREAL", 0}, {"INT", 0},   {"SINT", 0},  {"DINT", 0}, {"LINT", 0},
    {"UINT", 0}, {"USINT", 0}, {"UDINT", 0}, {"ULINT", 0}, {"BOOL", 0}, {NULL, 0},
};

/* Reads a STRUCT's members, and makes each a term of `variable` unless that is EF_NO_INDEX. */
static bool read_members(ef_fcl_reader *self, size_t variable) {
    while (!ef_fcl_accept(self, "END_STRUCT")) {
        ef_token name;
        if (!ef_fcl_read_name(self, "a member or END_STRUCT", &name) || !ef_fcl_expect(self, ":") ||
            !ef_fcl_expect(self, "REAL") || !ef_fcl_expect(self, ";") ||
            (variable != EF_NO_INDEX && !ef_fcl_add_label(self, variable, name))) {
            return false;
        }
    }
    ef_fcl_accept(self, ";");
    return true;
}

bool ef_fcl_read_struct(ef_fcl_reader *self) {
    ef_token name;
    if (!ef_fcl_read_name(self, "the name of the STRUCT", &name)) {
        return false;
    }
    if (self->structs.count == EF_FIS_MAX_VARIABLES) {
        return ef_fcl_fail(self, name, "there are more STRUCTs than the limit of %d",
                           EF_FIS_MAX_VARIABLES);
    }
    return (EF_PUSH(self->structs, name) || ef_out_of_memory(self->error)) &&
           read_members(self, EF_NO_INDEX);
}

static bool declare(ef_fcl_reader *self, ef_role role) {
    ef_fis *fis = self->fis;
    ef_token name;
    if (!ef_fcl_read_name(self, "a variable or END_VAR", &name)) {
        return false;
    }
    size_t same = ef_fcl_find_variable(self, name);
    if (same != EF_NO_INDEX && ef_token_is_exactly(name, fis->variables.items[same].name)) {
        return ef_fcl_fail(self, name, "the variable %.*s is declared twice", EF_FCL_SHOW(name));
    }
    size_t index = fis->variables.count;
    if (index == EF_FIS_MAX_VARIABLES) {
        return ef_fcl_fail(self, name, "there are more variables than the limit of %d",
                           EF_FIS_MAX_VARIABLES);
    }
    ef_variable variable = {
        .name = ef_fcl_keep_name(self, name),
        .role = role,
        .itself = EF_NO_INDEX,
        .initial = NAN,
        .low = -INFINITY,
        .high = INFINITY,
        .concluded = role == EF_ROLE_OUTPUT,
    };
    self->notes[index] = (ef_fcl_notes){.declaration = name, .first_concluded = EF_NO_INDEX};
    ef_indexes *list = role == EF_ROLE_INPUT ? &fis->inputs : &fis->outputs;
    return (variable.name != NULL && EF_PUSH(fis->variables, variable) &&
            (role == EF_ROLE_LOCAL || EF_PUSH(*list, index))) ||
           ef_out_of_memory(self->error);
}

/* A variable of a STRUCT type, as in pyfuzzy, has a possibility for each member. */
static bool read_type(ef_fcl_reader *self, size_t variable) {
    ef_token type = self->token;
    const char *name = ef_fcl_keep_name(self, type);
    for (size_t i = 0; name != NULL && i < self->structs.count; i++) {
        if (ef_token_is(self->structs.items[i], name)) {
            self->fis->variables.items[variable].method = EF_METHOD_DICT;
            self->token = ef_token_next(self->structs.items[i]);
            bool read = read_members(self, variable);
            self->token = ef_token_next(type);
            return read;
        }
    }
    int unused = 0;
    return name != NULL && ef_fcl_read_keyword(self, types, "a type such as REAL", &unused);
}

/* Reads all that follows the names of a declaration, for one of them. */
static bool read_particulars(ef_fcl_reader *self, size_t index) {
    ef_variable *variable = &self->fis->variables.items[index];
    ef_fcl_accept(self, ":");
    ef_token last = self->token;
    if (!read_type(self, index)) {
        return false;
    }
    if (ef_fcl_accept(self, ":=")) {
        last = ef_token_is(self->token, "-") ? ef_token_next(self->token) : self->token;
        if (!ef_fcl_read_number(self, &variable->initial)) {
            return false;
        }
    }
    ef_fcl_read_range_comment(self, last, variable);
    if (!self->token.starts_line && !ef_fcl_end_statement(self)) {
        return false;
    }
    ef_fcl_accept(self, ";");
    ef_token next = ef_token_next(self->token);
    if (!ef_token_is(self->token, "RANGE") ||
        !(ef_token_is(next, ":=") || ef_token_is(next, "("))) {
        return true;
    }
    ef_fcl_advance(self);
    return ef_fcl_read_range(self, variable);
}

bool ef_fcl_read_declarations(ef_fcl_reader *self, ef_role role) {
    static const char *const qualifiers[] = {"CONSTANT", "RETAIN", NULL};
    if (!self->token.starts_line && ef_token_is_any(self->token, qualifiers)) {
        ef_fcl_advance(self);
    }
    while (!ef_fcl_accept(self, "END_VAR")) {
        size_t first = self->fis->variables.count;
        do {
            if (!declare(self, role)) {
                return false;
            }
        } while (ef_fcl_accept(self, ","));
        ef_token particulars = self->token;
        for (size_t i = first; i < self->fis->variables.count; i++) {
            self->token = particulars;
            if (!read_particulars(self, i)) {
                return false;
            }
        }
    }
    return true;
}

typedef enum {
    ITEM_END,
    ITEM_TERM,
    ITEM_RANGE,
    ITEM_ENABLED,
    ITEM_LOCK,
    ITEM_METHOD,
    ITEM_ACCUMULATION,
    ITEM_DEFAULT,
} item;

static bool read_item(ef_fcl_reader *self, size_t index, item kind) {
    ef_variable *variable = &self->fis->variables.items[index];
    switch (kind) {
    case ITEM_TERM:
        return ef_fcl_read_term(self, index);
    case ITEM_RANGE:
        return ef_fcl_read_range(self, variable);
    case ITEM_ENABLED:
        return ef_fcl_read_enabled(self, &variable->disabled);
    case ITEM_LOCK:
        return ef_fcl_read_lock(self, variable);
    case ITEM_METHOD:
        return ef_fcl_read_method(self, variable);
    case ITEM_ACCUMULATION:
        self->notes[index].names_accumulation = true;
        return ef_fcl_read_norm(self, false, &variable->accumulation);
    case ITEM_DEFAULT:
        return ef_fcl_read_default(self, index);
    default:
        return true;
    }
}

static bool read_items(ef_fcl_reader *self, size_t variable, const ef_fcl_keyword *items,
                       const char *what) {
    int kind = ITEM_TERM;
    while (kind != ITEM_END) {
        if (!ef_fcl_read_keyword(self, items, what, &kind) ||
            !read_item(self, variable, (item)kind)) {
            return false;
        }
    }
    return true;
}

bool ef_fcl_read_fuzzify(ef_fcl_reader *self) {
    static const ef_fcl_keyword items[] = {
        {"TERM", ITEM_TERM}, {"RANGE", ITEM_RANGE},     {"ENABLED", ITEM_ENABLED},
        {"LOCK", ITEM_LOCK}, {"END_FUZZIFY", ITEM_END}, {NULL, 0},
    };
    size_t variable = 0;
    return ef_fcl_read_variable(self, &variable) &&
           read_items(self, variable, items, "TERM or END_FUZZIFY");
}

/* FFLL gives its one output terms in a FUZZIFY block, and any name to the DEFUZZIFY block. */
static bool read_defuzzified(ef_fcl_reader *self, size_t *variable) {
    const ef_fis *fis = self->fis;
    if (fis->outputs.count == 1 && self->token.kind == EF_TOKEN_WORD &&
        ef_fcl_find_variable(self, self->token) == EF_NO_INDEX) {
        *variable = fis->outputs.items[0];
        if (fis->variables.items[*variable].terms.count > 0 &&
            !self->notes[*variable].has_defuzzify) {
            ef_fcl_advance(self);
            return true;
        }
    }
    return ef_fcl_read_variable(self, variable);
}

bool ef_fcl_read_defuzzify(ef_fcl_reader *self) {
    static const ef_fcl_keyword items[] = {
        {"TERM", ITEM_TERM},         {"METHOD", ITEM_METHOD},
        {"ACCU", ITEM_ACCUMULATION}, {"DEFAULT", ITEM_DEFAULT},
        {"RANGE", ITEM_RANGE},       {"ACCUM", ITEM_ACCUMULATION},
        {"ENABLED", ITEM_ENABLED},   {"LOCK", ITEM_LOCK},
        {"END_DEFUZZIFY", ITEM_END}, {NULL, 0},
    };
    ef_token name = self->token;
    size_t index = 0;
    if (!read_defuzzified(self, &index)) {
        return false;
    }
    ef_variable *variable = &self->fis->variables.items[index];
    if (variable->role == EF_ROLE_INPUT) {
        return ef_fcl_fail(self, name, "%s is an input; use FUZZIFY, or declare it in VAR_OUTPUT",
                           variable->name);
    }
    variable->concluded = true;
    self->notes[index].has_defuzzify = true;
    return read_items(self, index, items, "TERM, a setting or END_DEFUZZIFY");
}
