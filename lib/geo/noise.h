/* Smooth random fields. Each is a pure function of a key and a position, in plain arithmetic, so
 * that every host gets the same bits. */
#ifndef LIB_GEO_NOISE_H
#define LIB_GEO_NOISE_H

#include <stdint.h>

#include "lib/geo/terrain.h"

/* In [0, 1), and unrelated from one whole position to the next. */
double ef_noise_white(uint64_t key, int64_t x, int64_t y);

/* Within about [-1, 1], with features about 1 apart. */
double ef_noise(uint64_t key, double x, double y);

/* Octaves of ef_noise(), each half as large and half as strong as the last. */
double ef_noise_fractal(uint64_t key, double x, double y, int octaves);

/* Ribs and furrows about 1 apart that run along `fall`, whose length is at most 1. Returns a height
 * in [-1, 1], and sets its gradient. */
double ef_noise_furrows(uint64_t key, double x, double y, ef_gradient fall, ef_gradient *gradient);

/* 0 up to `from`, 1 from `to` on, and smooth between. `to` may be the smaller. */
static inline double ef_ramp(double from, double to, double value) {
    double share = (value - from) / (to - from);
    share = share < 0.0 ? 0.0 : (share > 1.0 ? 1.0 : share);
    return share * share * (3.0 - 2.0 * share);
}

#endif
