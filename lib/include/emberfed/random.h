/* Random streams that depend only on the run's seed and their owner's name. */
#ifndef EMBERFED_RANDOM_H
#define EMBERFED_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} ef_random;

ef_random ef_random_stream(uint64_t seed, const char *owner);

uint64_t ef_random_bits(ef_random *self);

/* In [0, count). `count` must not be 0. */
uint64_t ef_random_below(ef_random *self, uint64_t count);

/* In [low, high). */
double ef_random_uniform(ef_random *self, double low, double high);

/* Mean 0, standard deviation 1. */
double ef_random_normal(ef_random *self);

#endif
