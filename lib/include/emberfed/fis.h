/* Fuzzy inference systems, read from IEC 61131-7 Fuzzy Control Language. */
#ifndef EMBERFED_FIS_H
#define EMBERFED_FIS_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/interval.h"
#include "emberfed/memory.h"

/* A system holds its own working memory, so one thread at a time may use it. */
typedef struct ef_fis ef_fis;

/* A file past any of these is refused. */
enum {
    EF_FIS_MAX_BYTES = 8 * 1024 * 1024,
    EF_FIS_MAX_NESTING = 64,
    EF_FIS_MAX_NAME_BYTES = 255,
    EF_FIS_MAX_VARIABLES = 256,
    EF_FIS_MAX_TERMS = 4096,
    EF_FIS_MAX_POINTS = 1024, /* of one term */
    EF_FIS_MAX_RULES = 100000,
};

/* Reads rules from UTF-8 text. On failure returns NULL, and `error` gives `name`, the line and the
 * column. The caller frees the result with ef_fis_free(). */
ef_fis *ef_fis_parse(const char *name, const char *text, ef_error *error);

/* The same for the function block of this name, or the first if `block` is NULL. */
ef_fis *ef_fis_parse_block(const char *name, const char *text, const char *block, ef_error *error);

/* Like ef_fis_parse(), but fails unless the inputs and outputs are those of `model`, in order. */
ef_fis *ef_fis_parse_like(const ef_fis *model, const char *name, const char *text, ef_error *error);

/* Reads the first function block of a file, in any encoding that ef_text_read() takes. */
ef_fis *ef_fis_load(const char *path, ef_error *error);

void ef_fis_free(ef_fis *self);

/* What the file may not mean as its author thought, a line each; "" if nothing. */
const char *ef_fis_warnings(const ef_fis *self);

/* Variables, in the order that the file declares them. */
size_t ef_fis_input_count(const ef_fis *self);
size_t ef_fis_output_count(const ef_fis *self);
const char *ef_fis_input_name(const ef_fis *self, size_t index);
const char *ef_fis_output_name(const ef_fis *self, size_t index);

/* Where an input's name is among `names`: as it is spelt or, failing that, in another case.
 * `count` if it is not there. */
size_t ef_fis_input_column(const ef_fis *self, size_t index, const char *const *names,
                           size_t count);

/* The value that an input's declaration gives it, or NaN. */
double ef_fis_input_initial(const ef_fis *self, size_t index);

/* A variable's terms, in the file's order; NULL past the last. */
const char *ef_fis_input_term(const ef_fis *self, size_t index, size_t term);
const char *ef_fis_output_term(const ef_fis *self, size_t index, size_t term);

/* One inference. An output on which no rule fires takes its default. If an input is NaN, so is
 * every output. It allocates nothing. */
void ef_fis_evaluate(ef_fis *self, const double *inputs, double *outputs);

/* The same, where each `possibilities[i]` that is not NULL gives the degree of every term of input
 * i, in place of those that `inputs[i]` has. */
void ef_fis_evaluate_possibilities(ef_fis *self, const double *inputs,
                                   const double *const *possibilities, double *outputs);

/* An inference that adds lines to `text`: the degrees of the terms, and each rule that fired. */
void ef_fis_explain(ef_fis *self, const double *inputs, double *outputs, ef_buffer *text);

/* The caller gives room for every output in each array. */
typedef struct {
    ef_interval *intervals;
    double *values;  /* the crisp answers at the middle of the inputs' cores */
    bool is_partial; /* some inputs inside were seen to give NaN, which the intervals leave out */
} ef_fuzzy_answer;

/* An inference on fuzzy inputs. An interval's support holds the crisp answer for any inputs within
 * their supports, and its core holds that for any within their cores. It may be wider than need
 * be, and an end may be infinite. The memory moves on as if `values` alone had been inferred. */
bool ef_fis_evaluate_fuzzy(ef_fis *self, const ef_interval *inputs, ef_fuzzy_answer *result,
                           ef_error *error);

/* What the last inference accumulated on an output's term: the answer of the method Dict. */
double ef_fis_possibility(const ef_fis *self, size_t output, size_t term);

/* The memory is all that one inference leaves for the next: a number for each variable with
 * DEFAULT := NC. Callers that share a system keep one each. */
size_t ef_fis_memory_count(const ef_fis *self);
void ef_fis_save(const ef_fis *self, double *memory);
void ef_fis_restore(ef_fis *self, const double *memory);

/* Returns the memory to what it was before the first inference. */
void ef_fis_reset(ef_fis *self);

#endif
