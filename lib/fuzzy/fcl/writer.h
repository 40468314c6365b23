/* What the parts of the FCL writer share. */
#ifndef LIB_FUZZY_FCL_WRITER_H
#define LIB_FUZZY_FCL_WRITER_H

#include "lib/fuzzy/system.h"

typedef struct {
    const ef_fis *fis;
    ef_buffer text;
    ef_buffer obstacles;
    bool keeps_rules;          /* none is split or joined */
    bool accumulates_by_block; /* some variable's conclusions are accumulated in different ways */
} ef_fcl_writer;

/* A part of a formula or a condition, and how tightly its outermost operator binds. */
typedef struct {
    ef_buffer text;
    int level;
} ef_fcl_phrase;

/* Notes, once, something that fuzzylite cannot express. */
void ef_fcl_obstacle(ef_fcl_writer *self, const char *format, ...) EF_PRINTF(2, 3);

/* Adds a number that reads back exactly. */
void ef_fcl_write_number(ef_buffer *text, double value);

const char *ef_fcl_norm_name(ef_norm norm);

/* Appends a phrase, in brackets if it binds less tightly than `level`, and frees it. */
void ef_fcl_phrase_move(ef_buffer *text, ef_fcl_phrase *phrase, int level);

/* Makes `left` the two joined by an operator that groups from the left, and frees `right`. */
void ef_fcl_phrase_join(ef_fcl_phrase *left, const char *sign, int level, ef_fcl_phrase *right);

/* Makes `first` a call on itself and on `second`, which may be NULL, and is freed. */
void ef_fcl_phrase_call(ef_fcl_phrase *first, const char *name, ef_fcl_phrase *second);

void ef_fcl_write_term(ef_fcl_writer *self, const ef_term *term);
void ef_fcl_write_rule_blocks(ef_fcl_writer *self);

enum {
    EF_FCL_TIGHTEST = 9
};

#endif
