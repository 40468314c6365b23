/* What the parts of the FCL reader share. A function that returns false has set the error. */
#ifndef LIB_FUZZY_FCL_READER_H
#define LIB_FUZZY_FCL_READER_H

#include "lib/fuzzy/fcl/lexer.h"
#include "lib/fuzzy/system.h"

/* What is known of a variable only while its file is read. */
typedef struct {
    ef_token declaration;
    bool has_defuzzify;
    bool has_default;
    bool names_accumulation;
    bool in_conclusion;
    size_t first_concluded; /* the first of its terms that a rule concludes */
} ef_fcl_notes;

typedef struct {
    const char *name;
    const char *text;
    ef_error *error;
    ef_fis *fis;
    ef_token token; /* the next one to read */
    size_t nesting;
    size_t warning_count;
    ef_fcl_notes notes[EF_FIS_MAX_VARIABLES];
    EF_LIST(ef_token) structs; /* the name of each STRUCT */

    /* The term or the rule in hand. */
    EF_LIST(double) parameters;
    EF_LIST(ef_binding) bindings;
    EF_LIST(ef_step) steps;
    EF_LIST(ef_clause) clauses;
    EF_LIST(ef_conclusion) conclusions;
} ef_fcl_reader;

/* A keyword, and what it stands for. A table of them ends with a NULL name. */
typedef struct {
    const char *name;
    int value;
} ef_fcl_keyword;

/* The arguments that "%.*s" needs to show a token. */
#define EF_FCL_SHOW(token) ef_fcl_shown_size(token), (token).text
int ef_fcl_shown_size(ef_token token);

/* ---- Messages (messages.c) ---- */

void ef_fcl_report(ef_fcl_reader *self, ef_token at, const char *format, ...) EF_PRINTF(3, 4);
#define ef_fcl_fail(...) (ef_fcl_report(__VA_ARGS__), ef_false())

void ef_fcl_warn(ef_fcl_reader *self, ef_token at, const char *format, ...) EF_PRINTF(3, 4);

/* Fails at the next token with "expected WHAT, but found ...". */
void ef_fcl_report_expected(ef_fcl_reader *self, const char *what);
#define ef_fcl_expected(self, what) (ef_fcl_report_expected(self, what), ef_false())

/* Adds to the error the name nearest to `word` or, if none is near, some of the names. */
void ef_fcl_suggest(ef_fcl_reader *self, ef_token word, const char *const *names, size_t count);

/* Each fails, with a suggestion. */
bool ef_fcl_unknown_variable(ef_fcl_reader *self, ef_token name);
bool ef_fcl_unknown_term(ef_fcl_reader *self, size_t variable, ef_token name);

/* ---- Words and numbers (reader.c) ---- */

void ef_fcl_advance(ef_fcl_reader *self);

/* Passes the next token if it is this one. */
bool ef_fcl_accept(ef_fcl_reader *self, const char *text);
bool ef_fcl_expect(ef_fcl_reader *self, const char *text);

/* Whether the token opens or closes a section, or ends the text. */
bool ef_fcl_is_boundary(ef_token token);

/* Whether the next token ends a statement or starts another. */
bool ef_fcl_at_statement_end(const ef_fcl_reader *self);

/* Passes a semicolon, which may be left out before another statement. */
bool ef_fcl_end_statement(ef_fcl_reader *self);

/* Call the first before reading what is nested, and the second, with its result, after. */
bool ef_fcl_enter(ef_fcl_reader *self);
bool ef_fcl_leave(ef_fcl_reader *self, bool result);

bool ef_fcl_at_number(const ef_fcl_reader *self);
bool ef_fcl_read_number(ef_fcl_reader *self, double *number);
bool ef_fcl_read_name(ef_fcl_reader *self, const char *what, ef_token *name);

/* The name of a block, which may be empty, or run to the end of its line. */
ef_token ef_fcl_read_title(ef_fcl_reader *self);

const ef_fcl_keyword *ef_fcl_find_keyword(const ef_fcl_keyword *table, ef_token token);
bool ef_fcl_read_keyword(ef_fcl_reader *self, const ef_fcl_keyword *table, const char *what,
                         int *value);

/* Copies that last as long as the system; NULL, with the error set, if memory ran out. */
const char *ef_fcl_keep_name(ef_fcl_reader *self, ef_token name);
void *ef_fcl_keep(ef_fcl_reader *self, const void *items, size_t count, size_t size);

/* Each gives the name as it is spelt or, failing that, in another case; or EF_NO_INDEX. */
size_t ef_fcl_find_variable(const ef_fcl_reader *self, ef_token name);
size_t ef_fcl_find_term(const ef_fcl_reader *self, size_t variable, ef_token name);

bool ef_fcl_read_variable(ef_fcl_reader *self, size_t *variable);

/* ---- Settings (settings.c). Each starts after its keyword, and reads to its statement's end. */

bool ef_fcl_read_range(ef_fcl_reader *self, ef_variable *variable);
bool ef_fcl_read_method(ef_fcl_reader *self, ef_variable *variable);
bool ef_fcl_read_default(ef_fcl_reader *self, size_t variable);
bool ef_fcl_read_lock(ef_fcl_reader *self, ef_variable *variable);
bool ef_fcl_read_enabled(ef_fcl_reader *self, bool *disabled);
bool ef_fcl_read_norm(ef_fcl_reader *self, bool is_and, ef_norm *norm);

/* Takes a range from a comment on the rest of the line, if there is one. */
void ef_fcl_read_range_comment(ef_fcl_reader *self, ef_token last, ef_variable *variable);

/* The norm of this name, or EF_NORM_ABSENT. */
ef_norm ef_fcl_find_norm(ef_token token);

/* ---- Sections and their parts. Each starts after its keyword. ---- */

bool ef_fcl_read_struct(ef_fcl_reader *self);
bool ef_fcl_read_declarations(ef_fcl_reader *self, ef_role role);
bool ef_fcl_read_fuzzify(ef_fcl_reader *self);
bool ef_fcl_read_defuzzify(ef_fcl_reader *self);
bool ef_fcl_read_term(ef_fcl_reader *self, size_t variable);
bool ef_fcl_read_rule_block(ef_fcl_reader *self);
bool ef_fcl_read_rule(ef_fcl_reader *self);

/* For when the whole function block has been read. */
void ef_fcl_warn_of_doubts(ef_fcl_reader *self);

/* pyfuzzy's set classes. The second turns the parameters in hand into those of a shape. */
bool ef_fcl_is_set_class(ef_token word);
bool ef_fcl_convert_set(ef_fcl_reader *self, ef_token name, ef_term *term);

/* Reads into `steps`. */
bool ef_fcl_read_formula(ef_fcl_reader *self, bool log_is_decimal);

/* Adds a term with no shape of its own: a singleton at its number among the variable's terms. */
bool ef_fcl_add_label(ef_fcl_reader *self, size_t variable, ef_token name);

/* Gives a variable its term of the shape EF_SHAPE_ITSELF, if it has none. */
bool ef_fcl_add_itself(ef_fcl_reader *self, size_t variable, ef_token at);

#endif
