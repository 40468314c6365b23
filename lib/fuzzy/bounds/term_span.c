#include "lib/fuzzy/bounds/span.h"

static const ef_span any_degree = {0, 1};

ef_span ef_term_parameter_span(const ef_term *self, size_t parameter, const ef_span *values) {
    for (size_t i = 0; i < self->binding_count; i++) {
        if (self->bindings[i].parameter == parameter) {
            return values[self->bindings[i].variable];
        }
    }
    return ef_span_at(self->parameters[parameter]);
}

bool ef_term_varies(const ef_term *self, const ef_span *values) {
    bool varies = false;
    for (size_t i = 0; i < self->binding_count; i++) {
        ef_span value = values[self->bindings[i].variable];
        varies = varies || value.low != value.high;
    }
    for (size_t i = 0; i < self->formula.count; i++) {
        const ef_step *step = &self->formula.steps[i];
        varies = varies || (step->kind == EF_STEP_VARIABLE &&
                            values[step->variable].low != values[step->variable].high);
    }
    return varies;
}

/* For a shape that only rises or only falls between its points. */
static ef_span between_points(const ef_term *self, ef_span x) {
    ef_span degree = ef_span_at(ef_term_degree(self, NULL, x.low));
    degree = ef_span_with(degree, ef_term_degree(self, NULL, x.high));
    bool straight = ef_shape_is_straight(self->shape);
    for (size_t i = 0; i < self->point_count && x.low < x.high; i++) {
        ef_point point = self->points[i];
        if (point.x >= x.low && point.x <= x.high) {
            degree = ef_span_with(degree, straight ? point.y : ef_term_degree(self, NULL, point.x));
        }
    }
    return ef_shape_has_width(self->shape) || x.low == x.high ? degree : ef_span_with(degree, 0);
}

static ef_span of_monotone(ef_shape shape, double centre, double scale, ef_span x) {
    const ef_term half = {.shape = shape, .parameters = (double[]){centre, scale}, .height = 1};
    return between_points(&half, x);
}

/* For a shape that is made of two monotone curves. */
static ef_span of_pair(const ef_term *self, ef_span x) {
    const double *p = self->parameters;
    if (self->shape == EF_SHAPE_GAUSSIAN_PRODUCT) {
        ef_span left = {ef_lesser(x.low, p[0]), ef_lesser(x.high, p[0])};
        ef_span right = {ef_greater(x.low, p[2]), ef_greater(x.high, p[2])};
        return ef_span_product(of_monotone(EF_SHAPE_GAUSSIAN, p[0], p[1], left),
                               of_monotone(EF_SHAPE_GAUSSIAN, p[2], p[3], right));
    }
    ef_span a = of_monotone(EF_SHAPE_SIGMOID, p[0], p[1], x);
    ef_span b = of_monotone(EF_SHAPE_SIGMOID, p[3], p[2], x);
    if (self->shape == EF_SHAPE_SIGMOID_PRODUCT) {
        return ef_span_product(a, b);
    }
    ef_span excess = {a.low - b.high, a.high - b.low};
    if (self->shape == EF_SHAPE_SIGMOID_DIFFERENCE) {
        excess =
            (ef_span){ef_greater(excess.low, -excess.high), ef_greater(excess.high, -excess.low)};
    }
    return ef_span_as_degree(excess);
}

/* If corners that keep their order move by at most some distance, so does the whole shape. */
static ef_span of_moving_corners(const ef_term *self, const ef_span *values, ef_span x) {
    size_t stride = self->shape == EF_SHAPE_POINTS ? 2 : 1;
    double sideways = 0;
    double upwards = 0;
    ef_span last = ef_span_at(-INFINITY);
    for (size_t i = 0; i < self->parameter_count; i++) {
        ef_span number = ef_term_parameter_span(self, i, values);
        double reach = (number.high - number.low) / 2;
        if (i % stride != 0) {
            upwards = ef_greater(upwards, reach);
            continue;
        }
        bool falls_throughout = self->shape == EF_SHAPE_RAMP && number.high < last.low;
        if (number.low < last.high && !falls_throughout) {
            return any_degree;
        }
        last = number;
        sideways = ef_greater(reach, sideways);
    }
    ef_span degree = between_points(self, (ef_span){x.low - sideways, x.high + sideways});
    return ef_span_as_degree((ef_span){degree.low - upwards, degree.high + upwards});
}

ef_span ef_term_degree_span(const ef_term *self, const ef_span *values, ef_span x) {
    if (self->formula.count > 0) {
        return ef_span_as_degree(ef_formula_span(self->formula, values, x));
    }
    if (ef_term_varies(self, values)) {
        return self->shape <= EF_SHAPE_RAMP ? of_moving_corners(self, values, x) : any_degree;
    }
    if (self->shape == EF_SHAPE_GAUSSIAN_PRODUCT ||
        (self->shape >= EF_SHAPE_SIGMOID_DIFFERENCE && self->shape <= EF_SHAPE_SIGMOID_PRODUCT)) {
        return ef_span_product(of_pair(self, x), ef_span_at(self->height));
    }
    return between_points(self, x);
}
