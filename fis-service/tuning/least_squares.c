#include "fis-service/tuning/least_squares.h"

#include <math.h>
#include <stdlib.h>

static const double least_pivot = 1e-11;

bool least_squares_start(least_squares *self, size_t count) {
    *self = (least_squares){count, calloc(count * count + 1, sizeof(double)),
                            calloc(count + 1, sizeof(double)),
                            calloc(count * count + 1, sizeof(double))};
    return self->products != NULL && self->right != NULL && self->factor != NULL;
}

void least_squares_free(least_squares *self) {
    free(self->products);
    free(self->right);
    free(self->factor);
}

void least_squares_add(least_squares *self, const double *slopes, double wanted) {
    for (size_t i = 0; i < self->count; i++) {
        if (slopes[i] != 0) {
            for (size_t j = 0; j <= i; j++) {
                self->products[i * self->count + j] += slopes[i] * slopes[j];
            }
            self->right[i] += slopes[i] * wanted;
        }
    }
}

void least_squares_pull(least_squares *self, size_t unknown, double value, double weight) {
    self->products[unknown * self->count + unknown] += weight;
    self->right[unknown] += weight * value;
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Cholesky's factorisation, with the forward substitution a row at a time. */
bool least_squares_solve(least_squares *self, double *unknowns) {
    size_t count = self->count;
    for (size_t i = 0; i < count; i++) {
        double *row = self->factor + i * count;
        const double *products = self->products + i * count;
        for (size_t j = 0; j < i; j++) {
            const double *above = self->factor + j * count;
            row[j] = (products[j] - dot(row, above, j)) / above[j];
        }
        double pivot = products[i] - dot(row, row, i);
        if (!(pivot > least_pivot * products[i])) {
            return false;
        }
        row[i] = sqrt(pivot);
        unknowns[i] = (self->right[i] - dot(row, unknowns, i)) / row[i];
    }
    for (size_t i = count; i-- > 0;) {
        unknowns[i] /= self->factor[i * count + i];
        for (size_t j = 0; j < i; j++) {
            unknowns[j] -= self->factor[i * count + j] * unknowns[i];
        }
    }
    return true;
}
