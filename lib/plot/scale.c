#include <math.h>

#include "lib/plot/parts.h"

static const double TICK_GAP_PX = 55.0;
static const double SLACK = 1e-6; /* of a step: rounding must not lose an end's tick */

/* 1, 2 or 5 times a power of ten. */
static double round_step(double span, double length_px) {
    double rough = span / fmax(fabs(length_px) / TICK_GAP_PX, 2.0);
    double power = pow(10.0, floor(log10(rough)));
    double lead = rough / power;
    return power * (lead < 1.4 ? 1.0 : lead < 3.0 ? 2.0 : lead < 7.0 ? 5.0 : 10.0);
}

plot_scale ef_scale_fit(const ef_axis *axis, double least, double most, double start_px,
                        double length_px) {
    bool given = axis->least < axis->most && isfinite(axis->most - axis->least);
    if (axis->name_count > 0) {
        return (plot_scale){-0.5, (double)axis->name_count - 0.5, 1.0, start_px, length_px};
    }
    if (given) {
        least = axis->least;
        most = axis->most;
    } else if (!isfinite(most - least)) {
        least = 0.0;
        most = 1.0;
    }
    if (most - least <= 1e-9 * fabs(most) + 1e-300) {
        double half = fabs(most) > 1e-290 ? 0.1 * fabs(most) : 1.0;
        least -= half;
        most += half;
    }
    double step = round_step(most - least, length_px);
    if (!given) {
        least = floor(least / step + SLACK) * step;
        most = ceil(most / step - SLACK) * step;
    }
    return (plot_scale){least, most, step, start_px, length_px};
}

static double units_per_px(const plot_scale *self) {
    return (self->most - self->least) / fabs(self->length_px);
}

static void widen(plot_scale *self, double units) {
    double extra = (units - units_per_px(self)) * fabs(self->length_px) / 2.0;
    self->least -= extra;
    self->most += extra;
}

void ef_scale_match(plot_scale *x, plot_scale *y) {
    double units = fmax(units_per_px(x), units_per_px(y));
    widen(x, units);
    widen(y, units);
    x->step = round_step(x->most - x->least, x->length_px);
    y->step = x->step;
}

double ef_scale_px(const plot_scale *self, double value) {
    return self->start_px + (value - self->least) / (self->most - self->least) * self->length_px;
}

bool ef_scale_tick(const plot_scale *self, size_t index, double *value) {
    *value = (ceil(self->least / self->step - SLACK) + (double)index) * self->step;
    return *value <= self->most + SLACK * self->step;
}
