#include "emberfed/fis_plot.h"

#include <stdio.h>
#include <string.h>

#include "lib/fuzzy/system.h"

enum {
    CURVE_STEPS = 240,
    SURFACE_CELLS = 64,
    MOST_POINTS = CURVE_STEPS + 1 + 3 * EF_FIS_MAX_POINTS,
};

static void span_of(const ef_fis *self, const ef_variable *variable, double *low, double *high) {
    ef_fis_range(self, variable, low, high);
    if (!isfinite(*high - *low) || *low >= *high) {
        *low = isfinite(*low) ? *low : (isfinite(*high) ? *high - 1 : 0);
        *high = *low + ef_greater(1, fabs(*low) / 10);
    }
}

void ef_fis_input_span(const ef_fis *self, size_t input, double *low, double *high) {
    span_of(self, &self->variables.items[self->inputs.items[input]], low, high);
}

static void infer_afresh(ef_fis *self, const double *inputs, double *outputs) {
    ef_fis_reset(self);
    ef_fis_evaluate(self, inputs, outputs);
}

/* Even steps and the term's own points, with both sides of each, since an edge may be vertical. */
static void draw_shape(const ef_fis *self, const ef_term *term, ef_axis axis, ef_plot *plot,
                       ef_style style) {
    double x[MOST_POINTS];
    double y[MOST_POINTS];
    size_t steps = ef_shape_is_straight(term->shape) ? 1 : CURVE_STEPS;
    size_t count = 0;
    size_t next = 0;
    for (size_t step = 0; step <= steps; step++) {
        double at = axis.least + (axis.most - axis.least) * (double)step / (double)steps;
        for (; next < term->point_count && term->points[next].x <= at; next++) {
            double corner = term->points[next].x;
            if (corner >= axis.least) {
                x[count++] = ef_greater(nextafter(corner, -INFINITY), axis.least);
                x[count++] = corner;
                x[count++] = ef_lesser(nextafter(corner, INFINITY), axis.most);
            }
        }
        x[count] = count > 0 ? ef_greater(at, x[count - 1]) : at;
        count++;
    }
    for (size_t i = 0; i < count; i++) {
        y[i] = ef_term_degree(term, self->values, x[i]);
    }
    ef_plot_line(plot, x, y, count, style);
}

static void draw_spike(ef_point top, ef_plot *plot, ef_style style) {
    ef_plot_line(plot, (double[]){top.x, top.x}, (double[]){0, top.y}, 2, style);
    ef_plot_dots(plot, &top.x, &top.y, 1, (ef_style){.colour = style.colour});
}

static void draw_partition(const ef_fis *self, const ef_variable *variable, ef_plot *plot) {
    bool has_shapes = false;
    bool has_formulas = false;
    for (size_t i = 0; i < variable->terms.count; i++) {
        ef_shape shape = self->terms.items[variable->terms.items[i]].shape;
        has_shapes = has_shapes || ef_shape_has_width(shape);
        has_formulas = has_formulas || shape >= EF_SHAPE_LINEAR;
    }
    /* A range does not bound single values, so their axis fits them. */
    ef_axis axis = {.label = variable->name};
    if (has_shapes) {
        span_of(self, variable, &axis.least, &axis.most);
    }
    char title[2 * EF_FIS_MAX_NAME_BYTES];
    snprintf(title, sizeof title, "Terms of %s%s", variable->name,
             has_formulas ? " (formulas at the held inputs)" : "");
    ef_plot_panel(plot,
                  (ef_panel){title, axis, {.label = "degree", .most = 1.05}, .height_px = 200});
    for (size_t i = 0; i < variable->terms.count; i++) {
        const ef_term *term = &self->terms.items[variable->terms.items[i]];
        ef_style style = {.label = term->name, .colour = i};
        if (ef_shape_has_width(term->shape)) {
            draw_shape(self, term, axis, plot, style);
        } else if (term->shape >= EF_SHAPE_LINEAR) {
            draw_spike((ef_point){ef_fis_term_value(self, term), 1}, plot, style);
        }
        for (size_t j = 0; !ef_shape_has_width(term->shape) && j < term->point_count; j++) {
            draw_spike(term->points[j], plot, style);
        }
    }
}

void ef_fis_plot_partitions(ef_fis *self, const double *inputs, ef_plot *plot) {
    double outputs[EF_FIS_MAX_VARIABLES];
    infer_afresh(self, inputs, outputs);
    for (size_t i = 0; i < self->variables.count; i++) {
        if (self->variables.items[i].terms.count > 0) {
            draw_partition(self, &self->variables.items[i], plot);
        }
    }
    ef_fis_reset(self);
}

typedef struct {
    ef_fis *fis;
    double inputs[EF_FIS_MAX_VARIABLES];
    size_t x;
    size_t y;
    ef_panel panel;
} survey;

static double place_on(ef_axis axis, double share) {
    return axis.least + (axis.most - axis.least) * share;
}

static double output_at(survey *self, size_t output, double x_share, double y_share) {
    double outputs[EF_FIS_MAX_VARIABLES];
    self->inputs[self->y] = place_on(self->panel.y, y_share);
    self->inputs[self->x] = place_on(self->panel.x, x_share);
    infer_afresh(self->fis, self->inputs, outputs);
    return outputs[output];
}

static void draw_curve(survey *self, size_t output, ef_plot *plot) {
    double x[CURVE_STEPS + 1];
    double y[CURVE_STEPS + 1];
    for (size_t i = 0; i <= CURVE_STEPS; i++) {
        x[i] = place_on(self->panel.x, (double)i / CURVE_STEPS);
        y[i] = output_at(self, output, (double)i / CURVE_STEPS, 0);
    }
    ef_plot_panel(plot, (ef_panel){self->panel.title,
                                   self->panel.x,
                                   {.label = self->panel.title},
                                   .height_px = 200});
    ef_plot_line(plot, x, y, EF_COUNT(x), (ef_style){0});
}

static void draw_map(survey *self, size_t output, ef_plot *plot) {
    double values[SURFACE_CELLS * SURFACE_CELLS];
    for (size_t row = 0; row < SURFACE_CELLS; row++) {
        for (size_t column = 0; column < SURFACE_CELLS; column++) {
            values[row * SURFACE_CELLS + column] =
                output_at(self, output, ((double)column + 0.5) / SURFACE_CELLS,
                          ((double)row + 0.5) / SURFACE_CELLS);
        }
    }
    ef_plot_panel(plot, self->panel);
    ef_plot_heat(plot, values, SURFACE_CELLS, SURFACE_CELLS, (ef_axis){.label = self->panel.title});
}

void ef_fis_plot_surfaces(ef_fis *self, const double *inputs, size_t x, size_t y, ef_plot *plot) {
    survey sweep = {.fis = self, .x = x, .y = y};
    memcpy(sweep.inputs, inputs, self->inputs.count * sizeof *inputs);
    sweep.panel.x.label = ef_fis_input_name(self, x);
    sweep.panel.y.label = ef_fis_input_name(self, y);
    ef_fis_input_span(self, x, &sweep.panel.x.least, &sweep.panel.x.most);
    ef_fis_input_span(self, y, &sweep.panel.y.least, &sweep.panel.y.most);
    for (size_t i = 0; i < self->outputs.count; i++) {
        sweep.panel.title = ef_fis_output_name(self, i);
        (x == y ? draw_curve : draw_map)(&sweep, i, plot);
    }
    ef_fis_reset(self);
}
