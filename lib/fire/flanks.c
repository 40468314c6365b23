#include "lib/fire/flanks.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/grid.h"
#include "lib/fire/shape.h"

enum {
    UNFITTED,
    FITTED,
    KINKED, /* the ellipse reaches its longest within the piece */
};

/* A double's exponent and the two bits after it number its piece. */
enum {
    PIECE_SHIFT = 50,
    FIRST_PIECE = 4 * (1023 - EF_FLANK_OCTAVES / 2),
};

ef_flanks *ef_flanks_new(const ef_fuel_model *model) {
    ef_flanks *self = malloc(sizeof *self);
    if (self != NULL) {
        self->bed = ef_fuel_bed_at(model, &(ef_moisture){0});
        self->bed.base_rate_m_s = 1.0;
        memset(self->states, UNFITTED, sizeof self->states);
    }
    return self;
}

/* `halves` is 0 for a piece's start, 1 for its middle and 2 for its end. */
static double drive_in(uint64_t piece, uint64_t halves) {
    uint64_t bits = (2 * (FIRST_PIECE + piece) + halves) << (PIECE_SHIFT - 1);
    double drive = 0.0;
    memcpy(&drive, &bits, sizeof drive);
    return drive;
}

static bool is_longest(const ef_flanks *self, double drive) {
    ef_ellipse ellipse = ef_surface_ellipse(&self->bed, drive, 0.0, false);
    double eccentricity = ellipse.lean_east_s_m / ellipse.pace_s_m;
    return (1.0 - eccentricity * eccentricity) * EF_MOST_LENGTH_TO_WIDTH * EF_MOST_LENGTH_TO_WIDTH <
           1.0 + 1e-12;
}

/* Newton's divided differences at Chebyshev's points, multiplied out about the piece's middle. */
static void fit(ef_flanks *self, uint64_t piece) {
    double middle = drive_in(piece, 1);
    double end = drive_in(piece, 2);
    double *terms = self->terms[piece];
    double points[EF_FLANK_TERMS];
    for (int i = 0; i < EF_FLANK_TERMS; i++) {
        double drive = middle + (end - middle) * cos(EF_PI * (i + 0.5) / EF_FLANK_TERMS);
        points[i] = drive - middle;
        terms[i] = ef_surface_ellipse(&self->bed, drive, 0.0, false).lean_east_s_m * (1.0 + drive);
    }
    for (int order = 1; order < EF_FLANK_TERMS; order++) {
        for (int i = EF_FLANK_TERMS - 1; i >= order; i--) {
            terms[i] = (terms[i] - terms[i - 1]) / (points[i] - points[i - order]);
        }
    }
    for (int order = EF_FLANK_TERMS - 2; order >= 0; order--) {
        for (int i = order; i < EF_FLANK_TERMS - 1; i++) {
            terms[i] -= points[order] * terms[i + 1];
        }
    }
    self->states[piece] =
        is_longest(self, drive_in(piece, 0)) == is_longest(self, end) ? FITTED : KINKED;
}

ef_ellipse ef_flanks_ellipse(ef_flanks *self, const ef_fuel_bed *bed, double east, double north,
                             bool wind_limit) {
    double factor = sqrt(east * east + north * north);
    double drive = wind_limit && factor > bed->wind_limit_factor ? bed->wind_limit_factor : factor;
    uint64_t bits = 0;
    memcpy(&bits, &drive, sizeof bits);
    uint64_t piece = (bits >> PIECE_SHIFT) - FIRST_PIECE;
    if (piece < EF_FLANK_PIECES && self->states[piece] == UNFITTED) {
        fit(self, piece);
    }
    if (piece >= EF_FLANK_PIECES || self->states[piece] == KINKED || bed->base_rate_m_s <= 0.0) {
        return ef_surface_ellipse(bed, east, north, wind_limit);
    }
    double off = drive - drive_in(piece, 1);
    double square = off * off;
    const double *terms = self->terms[piece];
    double flank = terms[EF_FLANK_TERMS - 2] + terms[EF_FLANK_TERMS - 1] * off;
    for (int i = EF_FLANK_TERMS - 4; i >= 0; i -= 2) {
        flank = flank * square + (terms[i] + terms[i + 1] * off);
    }
    double head_s_m = 1.0 / (bed->base_rate_m_s * (1.0 + drive));
    double lean = flank * (head_s_m / factor);
    return (ef_ellipse){head_s_m * (1.0 + flank), lean * east, lean * north};
}
