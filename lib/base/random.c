/* SplitMix64 (Steele, Lea and Flood, 2014), keyed by the seed and the owner's name. */
#include "emberfed/random.h"

#include <math.h>

#include "emberfed/grid.h"

uint64_t ef_random_bits(ef_random *self) {
    self->state += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t bits = self->state;
    bits = (bits ^ (bits >> 30U)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27U)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31U);
}

ef_random ef_random_stream(uint64_t seed, const char *owner) {
    ef_random stream = {seed};
    for (const char *letter = owner; *letter != '\0'; letter++) {
        stream.state = ef_random_bits(&stream) ^ (unsigned char)*letter;
    }
    return stream;
}

uint64_t ef_random_below(ef_random *self, uint64_t count) {
    uint64_t fair = UINT64_MAX - UINT64_MAX % count;
    uint64_t bits = ef_random_bits(self);
    while (bits >= fair) {
        bits = ef_random_bits(self);
    }
    return bits % count;
}

double ef_random_uniform(ef_random *self, double low, double high) {
    return low + (high - low) * ((double)(ef_random_bits(self) >> 11U) * 0x1p-53);
}

double ef_random_normal(ef_random *self) {
    double radius = sqrt(-2.0 * log(1.0 - ef_random_uniform(self, 0.0, 1.0)));
    return radius * cos(ef_random_uniform(self, 0.0, 2.0 * EF_PI));
}
