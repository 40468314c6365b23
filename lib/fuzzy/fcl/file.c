/* A file, and the sections of its function blocks. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/fuzzy/fcl/reader.h"

typedef enum {
    SECTION_END,
    SECTION_INPUTS,
    SECTION_OUTPUTS,
    SECTION_LOCALS,
    SECTION_STRUCT,
    SECTION_FUZZIFY,
    SECTION_DEFUZZIFY,
    SECTION_RULES,
    SECTION_OPTIONS,
} section;

static const ef_fcl_keyword sections[] = {
    {"VAR_INPUT", SECTION_INPUTS},
    {"VAR_OUTPUT", SECTION_OUTPUTS},
    {"VAR", SECTION_LOCALS},
    {"FUZZIFY", SECTION_FUZZIFY},
    {"DEFUZZIFY", SECTION_DEFUZZIFY},
    {"RULEBLOCK", SECTION_RULES},
    {"OPTION", SECTION_OPTIONS},
    {"OPTIONS", SECTION_OPTIONS},
    {"STRUCT", SECTION_STRUCT},
    {"END_FUNCTION_BLOCK", SECTION_END},
    {NULL, 0},
};

static bool skip_options(ef_fcl_reader *self) {
    while (!ef_fcl_accept(self, "END_OPTION") && !ef_fcl_accept(self, "END_OPTIONS")) {
        if (ef_fcl_is_boundary(self->token)) {
            return ef_fcl_expected(self, "END_OPTION");
        }
        ef_fcl_advance(self);
    }
    return true;
}

static bool read_section(ef_fcl_reader *self, section kind) {
    switch (kind) {
    case SECTION_INPUTS:
        return ef_fcl_read_declarations(self, EF_ROLE_INPUT);
    case SECTION_OUTPUTS:
        return ef_fcl_read_declarations(self, EF_ROLE_OUTPUT);
    case SECTION_LOCALS:
        return ef_fcl_read_declarations(self, EF_ROLE_LOCAL);
    case SECTION_STRUCT:
        return ef_fcl_read_struct(self);
    case SECTION_FUZZIFY:
        return ef_fcl_read_fuzzify(self);
    case SECTION_DEFUZZIFY:
        return ef_fcl_read_defuzzify(self);
    case SECTION_RULES:
        while (!ef_fcl_is_boundary(self->token)) {
            ef_fcl_advance(self);
        }
        return ef_fcl_expect(self, "END_RULEBLOCK");
    case SECTION_OPTIONS:
        return skip_options(self);
    default:
        return true;
    }
}

/* The rules are read last, so that they may stand before the terms that they use. */
static bool read_sections(ef_fcl_reader *self) {
    EF_LIST(ef_token) rule_blocks = {0};
    bool read = true;
    for (int kind = SECTION_INPUTS; read && kind != SECTION_END;) {
        read = ef_fcl_read_keyword(self, sections, "a section or END_FUNCTION_BLOCK", &kind) &&
               (kind != SECTION_RULES || EF_PUSH(rule_blocks, self->token) ||
                ef_out_of_memory(self->error)) &&
               read_section(self, (section)kind);
        ef_fcl_accept(self, ";");
    }
    ef_token end = self->token;
    for (size_t i = 0; read && i < rule_blocks.count; i++) {
        self->token = rule_blocks.items[i];
        read = ef_fcl_read_rule_block(self);
    }
    self->token = end;
    free(rule_blocks.items);
    return read;
}

/* With no DEFAULT value a variable falls back on its initial one. Failing that, NC starts from
 * the standard's 0, a degree is 0, and anything else has no answer. */
static void settle_outputs(ef_fcl_reader *self) {
    for (size_t i = 0; i < self->fis->variables.count; i++) {
        ef_variable *variable = &self->fis->variables.items[i];
        const ef_fcl_notes *notes = &self->notes[i];
        if (!notes->has_default) {
            bool is_zero = variable->keeps_last || variable->itself != EF_NO_INDEX;
            variable->fallback = isnan(variable->initial) && is_zero ? 0 : variable->initial;
        }
        if (variable->role == EF_ROLE_OUTPUT && !notes->in_conclusion) {
            ef_fcl_warn(self, notes->declaration,
                        "no rule concludes %s, so it always has its default", variable->name);
        }
    }
}

/* Moves to the first section of the wanted block. */
static bool find_block(ef_fcl_reader *self, const char *wanted, ef_token *title) {
    if (!ef_fcl_expect(self, "FUNCTION_BLOCK")) {
        return false;
    }
    *title = ef_fcl_read_title(self);
    while (wanted != NULL && !ef_token_is(*title, wanted)) {
        while (!ef_fcl_accept(self, "FUNCTION_BLOCK")) {
            if (self->token.size == 0) {
                return ef_bad_input(self->error, "%s: there is no function block named '%s'",
                                    self->name, wanted);
            }
            ef_fcl_advance(self);
        }
        *title = ef_fcl_read_title(self);
    }
    return true;
}

static bool read_file(ef_fcl_reader *self, const char *wanted) {
    ef_fis *fis = self->fis;
    ef_token title;
    if (!find_block(self, wanted, &title) || !read_sections(self)) {
        return false;
    }
    settle_outputs(self);
    ef_fcl_warn_of_doubts(self);
    if (fis->outputs.count == 0) {
        ef_fcl_warn(self, title, "this function block has no output; declare one in VAR_OUTPUT");
    }
    if (self->token.kind != EF_TOKEN_END && !ef_token_is(self->token, "FUNCTION_BLOCK")) {
        ef_fcl_warn(self, self->token, "the text after END_FUNCTION_BLOCK is ignored");
    }
    fis->name = ef_fcl_keep_name(self, title);
    return (fis->name != NULL && !fis->warnings.failed && ef_fis_plan(fis)) ||
           ef_out_of_memory(self->error);
}

ef_fis *ef_fis_parse_block(const char *name, const char *text, const char *block, ef_error *error) {
    if (strnlen(text, EF_FIS_MAX_BYTES + 1) > EF_FIS_MAX_BYTES) {
        ef_error_set(error, EF_BAD_INPUT, "%s: the rules are longer than the limit of %d bytes",
                     name, EF_FIS_MAX_BYTES);
        return NULL;
    }
    ef_fcl_reader reader = {
        .name = name,
        .text = text,
        .error = error,
        .fis = calloc(1, sizeof(ef_fis)),
        .token = ef_token_first(text),
    };
    bool ready = reader.fis != NULL || ef_out_of_memory(error);
    if (!ready || !read_file(&reader, block)) {
        ef_fis_free(reader.fis);
        reader.fis = NULL;
    }
    free(reader.structs.items);
    free(reader.parameters.items);
    free(reader.bindings.items);
    free(reader.steps.items);
    free(reader.clauses.items);
    free(reader.conclusions.items);
    return reader.fis;
}

ef_fis *ef_fis_parse(const char *name, const char *text, ef_error *error) {
    return ef_fis_parse_block(name, text, NULL, error);
}

ef_fis *ef_fis_load(const char *path, ef_error *error) {
    char *text = ef_text_read(path, error);
    ef_fis *fis = text != NULL ? ef_fis_parse(path, text, error) : NULL;
    free(text);
    return fis;
}
