#include "lib/geo/noise.h"

#include <math.h>

static uint64_t hash(uint64_t key, int64_t x, int64_t y) {
    uint64_t bits = key * UINT64_C(0xd1342543de82ef95) +
                    (uint64_t)x * UINT64_C(0x9e3779b97f4a7c15) +
                    (uint64_t)y * UINT64_C(0xc2b2ae3d27d4eb4f);
    bits = (bits ^ (bits >> 32U)) * UINT64_C(0xbf58476d1ce4e5b9);
    return bits ^ (bits >> 29U);
}

static int64_t whole_below(double value) {
    int64_t whole = (int64_t)value;
    return whole - (value < (double)whole);
}

/* One of a hash's four numbers in [-1, 1). */
static double part_of(uint64_t bits, unsigned index) {
    return (double)(int32_t)((bits >> (16U * index)) & 0xffffU) / 32768.0 - 1.0;
}

static double fade(double share) {
    return share * share * share * (share * (share * 6.0 - 15.0) + 10.0);
}

double ef_noise_white(uint64_t key, int64_t x, int64_t y) {
    return (double)(hash(key, x, y) >> 11U) * 0x1p-53;
}

static double plane(uint64_t bits, double x, double y) {
    return part_of(bits, 3) * x + part_of(bits, 2) * y;
}

double ef_noise(uint64_t key, double x, double y) {
    int64_t column = whole_below(x);
    int64_t row = whole_below(y);
    x -= (double)column;
    y -= (double)row;
    double across = fade(x);
    double low = plane(hash(key, column, row), x, y);
    double high = plane(hash(key, column, row + 1), x, y - 1.0);
    low += across * (plane(hash(key, column + 1, row), x - 1.0, y) - low);
    high += across * (plane(hash(key, column + 1, row + 1), x - 1.0, y - 1.0) - high);
    return 2.0 * (low + fade(y) * (high - low));
}

double ef_noise_fractal(uint64_t key, double x, double y, int octaves) {
    double sum = 0.0;
    double strength = 1.0;
    for (int i = 0; i < octaves; i++) {
        /* Each octave is turned, so that no lattice shows. */
        double turned_x = 0.8 * x + 0.6 * y + 0.37;
        double turned_y = 0.8 * y - 0.6 * x + 0.71;
        sum += strength * ef_noise(key + (uint64_t)i * 101U, turned_x, turned_y);
        x = 2.0 * turned_x;
        y = 2.0 * turned_y;
        strength /= 2.0;
    }
    return sum;
}

/* A zigzag of period 1 with eased turns, from 1 at 0 to -1 at a half. Sets a smoothed slope. */
static double zigzag(double phase, double *slope) {
    double offset = phase - (double)whole_below(phase + 0.5);
    double down = 2.0 * fabs(offset);
    *slope = copysign(24.0, -offset) * down * (1.0 - down);
    return 1.0 - down - down * down * (3.0 - 2.0 * down);
}

double ef_noise_furrows(uint64_t key, double x, double y, ef_gradient fall, ef_gradient *gradient) {
    int64_t column = whole_below(x);
    int64_t row = whole_below(y);
    x -= (double)column;
    y -= (double)row;
    const double across[] = {1.0 - ef_ramp(0.0, 1.0, x), ef_ramp(0.0, 1.0, x)};
    const double up[] = {1.0 - ef_ramp(0.0, 1.0, y), ef_ramp(0.0, 1.0, y)};
    double height = 0.0;
    double rise = 0.0;
    for (int j = 0; j < 2; j++) {
        for (int i = 0; i < 2; i++) {
            uint64_t bits = hash(key, column + i, row + j);
            double phase = (x - i + 0.4 * part_of(bits, 3)) * fall.north -
                           (y - j + 0.4 * part_of(bits, 2)) * fall.east;
            double slope = 0.0;
            height += across[i] * up[j] * zigzag(phase, &slope);
            rise += across[i] * up[j] * slope;
        }
    }
    *gradient = (ef_gradient){rise * fall.north, -rise * fall.east};
    return height;
}
