/* RULEBLOCK sections, and their operators. */
#include "lib/fuzzy/fcl/reader.h"

typedef enum {
    ITEM_END,
    ITEM_RULE,
    ITEM_AND,
    ITEM_OR,
    ITEM_ACTIVATION,
    ITEM_ACCUMULATION,
    ITEM_ENABLED,
} item;

static const ef_fcl_keyword items[] = {
    {"RULE", ITEM_RULE},       {"AND", ITEM_AND},           {"OR", ITEM_OR},
    {"ACT", ITEM_ACTIVATION},  {"ACCU", ITEM_ACCUMULATION}, {"ACCUM", ITEM_ACCUMULATION},
    {"ENABLED", ITEM_ENABLED}, {"END_RULEBLOCK", ITEM_END}, {NULL, 0},
};

static bool read_item(ef_fcl_reader *self, ef_rule_block *block, item kind) {
    switch (kind) {
    case ITEM_RULE:
        return ef_fcl_read_rule(self);
    case ITEM_AND:
        return ef_fcl_read_norm(self, true, &block->conjunction);
    case ITEM_OR:
        return ef_fcl_read_norm(self, false, &block->disjunction);
    case ITEM_ACTIVATION:
        return ef_fcl_read_norm(self, true, &block->activation);
    case ITEM_ACCUMULATION:
        return ef_fcl_read_norm(self, false, &block->accumulation);
    case ITEM_ENABLED:
        return ef_fcl_read_enabled(self, &block->disabled);
    default:
        return true;
    }
}

static void fill_operators(ef_rule_block *block) {
    if (block->disjunction == EF_NORM_NSUM) {
        block->disjunction = EF_NORM_BSUM; /* the same thing, on two degrees */
    }
    if (block->conjunction == EF_NORM_ABSENT) {
        block->conjunction =
            block->disjunction == EF_NORM_ABSENT ? EF_NORM_MIN : ef_norm_dual(block->disjunction);
    }
    if (block->disjunction == EF_NORM_ABSENT) {
        block->disjunction = ef_norm_dual(block->conjunction);
    }
    if (block->activation == EF_NORM_ABSENT) {
        block->activation = EF_NORM_MIN;
    }
}

/* A variable with no ACCU of its own takes that of the first block to conclude it. */
static void share_accumulation(ef_fcl_reader *self, ef_token title, ef_norm norm,
                               size_t first_rule) {
    ef_fis *fis = self->fis;
    for (const ef_rule *rule = fis->rules.items + first_rule;
         rule < fis->rules.items + fis->rules.count; rule++) {
        for (size_t i = 0; i < rule->conclusion_count; i++) {
            size_t index = fis->terms.items[rule->conclusions[i].term].variable;
            ef_variable *variable = &fis->variables.items[index];
            if (variable->accumulation == EF_NORM_ABSENT) {
                variable->accumulation = norm;
            } else if (variable->accumulation != norm && self->notes[index].names_accumulation) {
                ef_fcl_warn(self, title,
                            "this block's ACCU is used for its rules, though the "
                            "DEFUZZIFY of %s gives another",
                            variable->name);
                self->notes[index].names_accumulation = false;
            }
        }
    }
}

bool ef_fcl_read_rule_block(ef_fcl_reader *self) {
    ef_fis *fis = self->fis;
    ef_token title = ef_fcl_read_title(self);
    const char *name = ef_fcl_keep_name(self, title);
    if (name == NULL || !EF_PUSH(fis->blocks, (ef_rule_block){.name = name})) {
        return ef_out_of_memory(self->error);
    }
    ef_rule_block *block = &fis->blocks.items[fis->blocks.count - 1];
    size_t first_rule = fis->rules.count;
    int kind = ITEM_RULE;
    while (kind != ITEM_END) {
        if (!ef_fcl_read_keyword(self, items, "RULE, an operator or END_RULEBLOCK", &kind) ||
            !read_item(self, block, (item)kind)) {
            return false;
        }
    }
    fill_operators(block);
    if (block->accumulation != EF_NORM_ABSENT && first_rule < fis->rules.count) {
        share_accumulation(self, title, block->accumulation, first_rule);
    }
    return true;
}
