#include <math.h>

#include "lib/plot/parts.h"

static const char *const COLOURS[EF_COLOUR_COUNT] = {
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#888888",
};

/* Even steps along the viridis colour map, whose lightness rises throughout. */
static const double RAMP[][3] = {
    {68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37},
};

static const double DEFAULT_OPACITY = 0.3;

static bool is_shown(const plot_mark *mark, size_t index) {
    return isfinite(mark->x[index]) && isfinite(mark->y[index]);
}

static void draw_path(ef_buffer *svg, const plot_mark *mark, const plot_scale *x,
                      const plot_scale *y) {
    const ef_style *style = &mark->style;
    const char *colour = COLOURS[style->colour % EF_COLOUR_COUNT];
    bool filled = mark->kind == MARK_POLYGON;
    bool joined = false;
    ef_svg_add(svg, "<path d=\"");
    for (size_t i = 0; i < mark->count; i++) {
        if (is_shown(mark, i)) {
            ef_svg_add(svg, joined ? "L@ @" : "M@ @", ef_scale_px(x, mark->x[i]),
                       ef_scale_px(y, mark->y[i]));
        }
        joined = is_shown(mark, i) || (joined && filled);
    }
    if (filled) {
        ef_svg_add(svg, "$\" fill=\"$\" fill-opacity=\"@\" stroke-width=\"0.6\"", joined ? "Z" : "",
                   colour, style->opacity > 0.0 ? style->opacity : DEFAULT_OPACITY);
    } else {
        ef_svg_add(svg, "\" fill=\"none\" stroke-width=\"1.8\"");
    }
    if (style->dashed || style->colour >= EF_COLOUR_COUNT) {
        ef_svg_add(svg, " stroke-dasharray=\"5 3\"");
    }
    ef_svg_add(svg, " stroke=\"$\"/>\n", colour);
}

void ef_mark_draw(ef_buffer *svg, const plot_mark *mark, const plot_scale *x, const plot_scale *y) {
    if (mark->kind == MARK_LINE || mark->kind == MARK_POLYGON) {
        draw_path(svg, mark, x, y);
        return;
    }
    for (size_t i = 0; i < mark->count; i++) {
        if (!is_shown(mark, i)) {
            continue;
        }
        double x_px = ef_scale_px(x, mark->x[i]);
        double y_px = ef_scale_px(y, mark->y[i]);
        if (mark->kind == MARK_DOTS) {
            ef_svg_add(svg, "<circle cx=\"@\" cy=\"@\" r=\"3.2\" fill=\"$\"/>\n", x_px, y_px,
                       COLOURS[mark->style.colour % EF_COLOUR_COUNT]);
        } else {
            ef_svg_add(svg, "<text x=\"@\" y=\"@\" text-anchor=\"middle\">$</text>\n", x_px,
                       y_px + 4.0, mark->style.label);
        }
    }
}

static void add_ramp_colour(ef_buffer *svg, double share) {
    const size_t steps = EF_COUNT(RAMP) - 1;
    double along = fmax(0.0, fmin(share, 1.0)) * (double)steps;
    size_t below = along >= (double)steps ? steps - 1 : (size_t)along;
    for (size_t i = 0; i < 3; i++) {
        double rise = RAMP[below + 1][i] - RAMP[below][i];
        ef_buffer_print(svg, "%02x",
                        (unsigned)lround(RAMP[below][i] + rise * (along - (double)below)));
    }
}

void ef_heat_draw(ef_buffer *svg, const plot_heat *heat, const plot_scale *key, const plot_scale *x,
                  const plot_scale *y) {
    const double overlap_px = 0.3; /* leaves no seams between cells */
    double width = x->length_px / (double)heat->columns;
    double height = -y->length_px / (double)heat->rows;
    ef_svg_add(svg, "<g shape-rendering=\"crispEdges\">\n");
    for (size_t row = 0; row < heat->rows; row++) {
        for (size_t column = 0; column < heat->columns; column++) {
            double value = heat->values[row * heat->columns + column];
            if (!isfinite(value)) {
                continue;
            }
            ef_svg_add(svg, "<rect x=\"@\" y=\"@\" width=\"@\" height=\"@\" fill=\"#",
                       x->start_px + (double)column * width,
                       y->start_px - (double)(row + 1) * height, width + overlap_px,
                       height + overlap_px);
            add_ramp_colour(svg, (value - key->least) / (key->most - key->least));
            ef_svg_add(svg, "\"/>\n");
        }
    }
    ef_svg_add(svg, "</g>\n");
}
