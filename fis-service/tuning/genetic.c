/* Algorithm 1 of the DEVFIS paper (Bisgambiglia, Poggi, Nicolai and Bisgambiglia). The population
 * starts as mutants of the file's system. In each generation the best survive; pairs of them are
 * crossed by intersecting their fuzzy sets and smoothing the result; and the children are mutated.
 * A crossing or a mutation that breaks a constraint is rejected. */
#include <stdlib.h>
#include <string.h>

#include "fis-service/tuning/method.h"

/* A child's mutations reach at most a distance drawn between these, in turns of a knob. */
static const double least_reach = 0.02;
static const double greatest_reach = 1;

enum {
    USUAL_POPULATION = 60,
    SURVIVOR_RATIO = 6,
    MOST_GENES = 50000000, /* of the whole population */
};

typedef struct {
    double score;
    size_t birth;
    double *genes; /* the system's parameters */
} individual;

typedef struct {
    individual *members;
    size_t count;
    size_t births;
    size_t *offsets;         /* by term: where its numbers are among the genes */
    ef_conclusion **choices; /* those that may name another term */
    size_t *choice_genes;
    size_t choice_count;
} population;

static bool happens(optimiser *self, double chance) {
    return ef_random_uniform(&self->random, 0, 1) < chance;
}

/* ---- Mutation ---- */

static void mutate_knobs(optimiser *self, const knob_list *knobs, double chance, double reach) {
    for (size_t i = 0; i < knobs->count; i++) {
        if (happens(self, chance)) {
            knob_turn(&knobs->items[i], ef_random_uniform(&self->random, -reach, reach));
        }
    }
}

static void mutate_choice(optimiser *self, ef_conclusion *choice) {
    const ef_term *terms = self->fis->terms.items;
    const ef_indexes *others = &self->fis->variables.items[terms[choice->term].variable].terms;
    size_t other = others->items[ef_random_below(&self->random, others->count)];
    if (ef_fis_may_conclude(self->fis, &terms[choice->term], &terms[other])) {
        choice->term = other;
    }
}

/* Some children change in one gene and some in all; some a little and some much. */
static void mutate(optimiser *self) {
    const population *pool = self->state;
    double genes = (double)(self->premises.count + self->conclusions.count + pool->choice_count);
    double chance = pow(genes, -ef_random_uniform(&self->random, 0, 1));
    double reach =
        greatest_reach * pow(least_reach / greatest_reach, ef_random_uniform(&self->random, 0, 1));
    mutate_knobs(self, &self->premises, chance, reach);
    mutate_knobs(self, &self->conclusions, chance, reach);
    for (size_t i = 0; i < pool->choice_count; i++) {
        if (happens(self, fmin(chance, 2 / (double)pool->choice_count))) {
            mutate_choice(self, pool->choices[i]);
        }
    }
}

/* ---- Crossing. The system holds one parent, and becomes the child. ---- */

static const double *genes_of(const optimiser *self, const ef_term *term, const double *genes) {
    return genes + ((const population *)self->state)->offsets[term - self->fis->terms.items];
}

/* The intersection has the later of two rising sides and the earlier of two falling ones. Where the
 * cores do not meet it falls short of the full height, and smoothing gives it a peak between them.
 */
static void intersect_straight(ef_term *term, const double *other) {
    size_t stride = corner_stride(term);
    size_t count = corner_count(term);
    double *own = term->parameters;
    bool descends = term->shape == EF_SHAPE_RAMP && own[1] < own[0];
    for (size_t i = 0; i < count; i++) {
        double rise =
            corner_degree(term, i + 1 < count ? i + 1 : i) - corner_degree(term, i > 0 ? i - 1 : i);
        double a = own[i * stride];
        double b = other[i * stride];
        if (a != b) {
            own[i * stride] = rise == 0                ? (a + b) / 2
                              : (rise > 0) != descends ? fmax(a, b)
                                                       : fmin(a, b);
        }
    }
    for (size_t i = 1; !descends && i < count; i++) {
        double *left = &own[(i - 1) * stride];
        if (*left > left[stride]) {
            *left = left[stride] = (*left + left[stride]) / 2;
        }
    }
}

static void load_term(ef_term *term, const double *numbers) {
    memcpy(term->parameters, numbers, term->parameter_count * sizeof *numbers);
    ef_term_prepare(term);
}

static void intersect_curve(ef_term *term, const double *other) {
    double low = term->low;
    double high = term->high;
    load_term(term, other);
    low = fmax(low, term->low);
    high = fmin(high, term->high);
    if (low < high && (low != term->low || high != term->high)) {
        curve_place(term, low, high);
    }
}

/* Intersection only ever narrows, so a partition may also come whole from either parent. */
static void cross_partition(optimiser *self, partition *shapes, const double *other) {
    uint64_t way = ef_random_below(&self->random, 3);
    for (size_t i = 0; way == 0 && i < shapes->count; i++) {
        ef_term *term = shapes->members[i].term;
        if (ef_shape_is_straight(term->shape)) {
            intersect_straight(term, genes_of(self, term, other));
        } else {
            intersect_curve(term, genes_of(self, term, other));
        }
    }
    if (way == 1 || (way == 0 && !partition_settle(shapes))) {
        for (size_t i = 0; i < shapes->count; i++) {
            load_term(shapes->members[i].term, genes_of(self, shapes->members[i].term, other));
        }
    }
}

static void cross(optimiser *self, const double *other) {
    const population *pool = self->state;
    for (size_t i = 0; i < self->training.inputs + self->training.outputs; i++) {
        if (self->partitions[i].count > 0) {
            cross_partition(self, &self->partitions[i], other);
        }
    }
    for (size_t i = 0; i < self->conclusions.count; i++) {
        const knob *value = &self->conclusions.items[i];
        if (value->kind == KNOB_VALUE && happens(self, 0.5)) {
            load_term(value->term, genes_of(self, value->term, other));
        }
    }
    for (size_t i = 0; i < pool->choice_count; i++) {
        ef_conclusion *choice = pool->choices[i];
        const ef_variable *variable =
            &self->fis->variables.items[self->fis->terms.items[choice->term].variable];
        if (happens(self, 0.5)) {
            choice->term = variable->terms.items[(size_t)other[pool->choice_genes[i]]];
        }
    }
}

/* ---- Generations ---- */

static void give_birth(optimiser *self, individual *child) {
    population *pool = self->state;
    ef_fis_get_parameters(self->fis, child->genes);
    child->score = optimiser_score(self);
    child->birth = pool->births++;
}

static int by_score(const void *first, const void *second) {
    const individual *a = first;
    const individual *b = second;
    if (a->score != b->score) {
        return a->score < b->score ? -1 : 1;
    }
    return a->birth < b->birth ? -1 : 1;
}

static bool step(optimiser *self, ef_error *error) {
    (void)error;
    population *pool = self->state;
    individual *members = pool->members;
    for (size_t i = 0; self->round == 0 && i < pool->count; i++) {
        optimiser_restore(self, self->first);
        if (i > 0) {
            mutate(self);
        }
        give_birth(self, &members[i]);
    }
    qsort(members, pool->count, sizeof *members, by_score);
    size_t survivors = pool->count / SURVIVOR_RATIO > 2 ? pool->count / SURVIVOR_RATIO : 2;
    for (size_t i = survivors; i < pool->count; i++) {
        /* The first two children are those of the best two. */
        bool is_heir = i < survivors + 2;
        optimiser_restore(self,
                          members[is_heir ? 0 : ef_random_below(&self->random, survivors)].genes);
        cross(self, members[is_heir ? 1 : ef_random_below(&self->random, survivors)].genes);
        mutate(self);
        give_birth(self, &members[i]);
    }
    qsort(members, pool->count, sizeof *members, by_score);
    optimiser_restore(self, members[0].genes);
    return true;
}

static bool open_cores(optimiser *self, ef_error *error) {
    for (size_t i = 0; i < self->training.inputs + self->training.outputs; i++) {
        unsigned part = i < self->training.inputs ? PART_INPUTS : PART_OUTPUTS;
        if ((self->parts & part) != 0 && !partition_open_cores(&self->partitions[i], self->fis)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static bool is_observed(const optimiser *self, const ef_variable *variable) {
    for (size_t i = 0; i < self->training.outputs; i++) {
        if (optimiser_variable(self, self->training.inputs + i) == variable) {
            return self->summaries[self->training.inputs + i].count > 0;
        }
    }
    return false;
}

static void list_genes(optimiser *self, population *pool) {
    const ef_fis *fis = self->fis;
    size_t gene = 0;
    for (size_t i = 0; i < fis->terms.count; i++) {
        pool->offsets[i] = gene;
        gene += fis->terms.items[i].parameter_count;
    }
    for (size_t i = 0; (self->parts & PART_RULES) != 0 && i < fis->rules.count; i++) {
        for (size_t j = 0; j < fis->rules.items[i].conclusion_count; j++, gene++) {
            ef_conclusion *choice = &fis->rules.items[i].conclusions[j];
            const ef_variable *variable =
                &fis->variables.items[fis->terms.items[choice->term].variable];
            if (variable->terms.count > 1 && is_observed(self, variable)) {
                pool->choice_genes[pool->choice_count] = gene;
                pool->choices[pool->choice_count++] = choice;
            }
        }
    }
}

static bool start(optimiser *self, ef_error *error) {
    ef_fis *fis = self->fis;
    size_t count = self->options.population > 0 ? self->options.population : USUAL_POPULATION;
    size_t length = self->parameter_count + 1;
    if (count < OPTIMISER_LEAST_POPULATION || count > MOST_GENES / length) {
        return ef_bad_input(error, "for these rules, the population must be from %d to %zu",
                            OPTIMISER_LEAST_POPULATION, MOST_GENES / length);
    }
    population *pool = ef_fis_take(fis, 1, sizeof *pool);
    double *genes = ef_fis_take(fis, count * length, sizeof *genes);
    if (pool == NULL || genes == NULL) {
        return ef_out_of_memory(error);
    }
    *pool = (population){
        .members = ef_fis_take(fis, count, sizeof *pool->members),
        .count = count,
        .offsets = ef_fis_take(fis, fis->terms.count + 1, sizeof *pool->offsets),
        .choices = ef_fis_take(fis, length, sizeof *pool->choices),
        .choice_genes = ef_fis_take(fis, length, sizeof *pool->choice_genes),
    };
    if (!pool->members || !pool->offsets || !pool->choices || !pool->choice_genes) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        pool->members[i].genes = genes + i * length;
    }
    self->state = pool;
    list_genes(self, pool);
    return self->premises.count + self->conclusions.count + pool->choice_count > 0 ||
           ef_bad_input(error, "genetic finds nothing that it can change in these parts%s",
                        (self->parts & PART_RULES) == 0 ? "; try the parts 'rules' or 'all'" : "");
}

const method genetic_method = {"genetic", 100, open_cores, start, step};
