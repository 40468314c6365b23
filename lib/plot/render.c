/* Lays out the panels, with their axes, legends and keys. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/text.h"
#include "lib/plot/parts.h"

static const double TITLE_PX = 34.0;
static const double BOTTOM_PX = 52.0;
static const double GAP_PX = 16.0;
static const double ROW_PX = 18.0;
static const double SWATCH_PX = 22.0;
static const double BLEED_PX = 3.5; /* a mark on the frame still shows whole */

enum {
    TICK_DIGITS = 12,
    KEY_SHADES = 48,
};

typedef struct {
    double least;
    double most;
} data_range;

typedef struct {
    double width;
    double height;
} size_px;

static const data_range NO_DATA = {INFINITY, -INFINITY};

static void hold(data_range *range, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i])) {
            *range = (data_range){fmin(range->least, values[i]), fmax(range->most, values[i])};
        }
    }
}

/* A panel's origin is the upper left corner of its frame. */
static void fit_scales(const plot_panel *panel, plot_scale *x, plot_scale *y) {
    const ef_panel *layout = &panel->layout;
    data_range across = NO_DATA;
    data_range up = NO_DATA;
    for (size_t i = 0; i < panel->marks.count; i++) {
        const plot_mark *mark = &panel->marks.items[i];
        hold(&across, mark->x, mark->count);
        hold(&up, mark->y, mark->count);
    }
    *x = ef_scale_fit(&layout->x, across.least, across.most, 0.0, layout->width_px);
    *y = ef_scale_fit(&layout->y, up.least, up.most, layout->height_px, -layout->height_px);
    if (layout->same_scale && panel->heat.values == NULL) {
        ef_scale_match(x, y);
    }
}

static const char *tick_text(const ef_axis *axis, size_t index, double value,
                             char text[EF_NUMBER_SIZE]) {
    return index < axis->name_count ? axis->names[index]
                                    : ef_number_print(text, value, TICK_DIGITS);
}

static double widest_tick_px(const ef_axis *axis, const plot_scale *scale) {
    char text[EF_NUMBER_SIZE];
    double widest = 0.0;
    double value = 0.0;
    for (size_t i = 0; ef_scale_tick(scale, i, &value); i++) {
        widest = fmax(widest, ef_svg_text_width_px(tick_text(axis, i, value, text)));
    }
    return widest;
}

static void draw_label(ef_buffer *svg, const ef_axis *axis, double x, double y, double turn_deg) {
    bool has_unit = axis->unit != NULL && axis->unit[0] != '\0';
    ef_svg_add(svg, "<text transform=\"translate(@ @) rotate(@)\" text-anchor=\"middle\">", x, y,
               turn_deg);
    ef_svg_add(svg, has_unit ? "$ ($)</text>\n" : "$$</text>\n", axis->label, axis->unit);
}

static void draw_axes(ef_buffer *svg, const ef_panel *layout, const plot_scale *x,
                      const plot_scale *y) {
    char text[EF_NUMBER_SIZE];
    double value = 0.0;
    double tick_px = x->step / (x->most - x->least) * x->length_px;
    size_t every = 1 + (size_t)((widest_tick_px(&layout->x, x) + 6.0) / tick_px);
    for (size_t i = 0; ef_scale_tick(x, i, &value); i++) {
        double at = ef_scale_px(x, value);
        ef_svg_add(svg, "<path d=\"M@ 0V@\" stroke=\"#e4e4e4\"/>\n", at, layout->height_px + 4.0);
        if (i % every == 0) {
            ef_svg_add(svg, "<text x=\"@\" y=\"@\" text-anchor=\"middle\">$</text>\n", at,
                       layout->height_px + ROW_PX, tick_text(&layout->x, i, value, text));
        }
    }
    for (size_t i = 0; ef_scale_tick(y, i, &value); i++) {
        double at = ef_scale_px(y, value);
        ef_svg_add(svg, "<path d=\"M-4 @H@\" stroke=\"#e4e4e4\"/>\n", at, layout->width_px);
        ef_svg_add(svg, "<text x=\"-8\" y=\"@\" text-anchor=\"end\">$</text>\n", at + 4.0,
                   tick_text(&layout->y, i, value, text));
    }
    ef_svg_add(svg, "<rect width=\"@\" height=\"@\" fill=\"none\" stroke=\"#666\"/>\n",
               layout->width_px, layout->height_px);
    draw_label(svg, &layout->x, layout->width_px / 2.0, layout->height_px + 2.0 * ROW_PX, 0.0);
    draw_label(svg, &layout->y, -widest_tick_px(&layout->y, y) - ROW_PX, layout->height_px / 2.0,
               -90.0);
}

static plot_scale fit_key(const plot_panel *panel) {
    data_range range = NO_DATA;
    hold(&range, panel->heat.values, panel->heat.columns * panel->heat.rows);
    double height = panel->layout.height_px;
    return ef_scale_fit(&panel->heat.scale, range.least, range.most, height, -height);
}

/* Returns its right edge. */
static double draw_key(ef_buffer *svg, const ef_axis *axis, const plot_scale *key, double left) {
    double shades[KEY_SHADES];
    for (size_t i = 0; i < KEY_SHADES; i++) {
        shades[i] = key->least + (key->most - key->least) * ((double)i + 0.5) / KEY_SHADES;
    }
    plot_scale across = {.start_px = left, .length_px = GAP_PX};
    ef_heat_draw(svg, &(plot_heat){shades, 1, KEY_SHADES, *axis}, key, &across, key);
    char text[EF_NUMBER_SIZE];
    double value = 0.0;
    for (size_t i = 0; ef_scale_tick(key, i, &value); i++) {
        ef_svg_add(svg, "<text x=\"@\" y=\"@\">$</text>\n", left + GAP_PX + 5.0,
                   ef_scale_px(key, value) + 4.0, tick_text(axis, i, value, text));
    }
    double right = left + GAP_PX + widest_tick_px(axis, key) + ROW_PX + 5.0;
    draw_label(svg, axis, right, key->start_px / 2.0, -90.0);
    return right;
}

static void draw_swatch(ef_buffer *svg, plot_mark mark, double left, double middle) {
    static const double BOX_X[] = {0, 1, 1, 0};
    static const double BOX_Y[] = {-1, -1, 1, 1};
    static const double LEVEL[] = {0, 0};
    static const double CENTRE[] = {0.5};
    mark.x = mark.kind == MARK_DOTS ? CENTRE : BOX_X;
    mark.y = mark.kind == MARK_POLYGON ? BOX_Y : LEVEL;
    mark.count = mark.kind == MARK_POLYGON ? 4 : mark.kind == MARK_LINE ? 2 : 1;
    ef_mark_draw(svg, &mark, &(plot_scale){0, 1, 1, left, SWATCH_PX},
                 &(plot_scale){0, 1, 1, middle, 5.0});
}

/* Returns its lower right corner. */
static size_px draw_legend(ef_buffer *svg, const plot_panel *panel, double left) {
    size_px corner = {left, 0.0};
    for (size_t i = 0; i < panel->legend.count; i++) {
        const plot_mark *mark = &panel->legend.items[i];
        double middle = corner.height + ROW_PX / 2.0;
        double text_left = left + SWATCH_PX + 6.0;
        draw_swatch(svg, *mark, left, middle);
        ef_svg_add(svg, "<text x=\"@\" y=\"@\">$</text>\n", text_left, middle + 4.0,
                   mark->style.label);
        corner.width = fmax(corner.width, text_left + ef_svg_text_width_px(mark->style.label));
        corner.height += ROW_PX;
    }
    return corner;
}

/* Returns how far it reaches from its origin. */
static size_px draw_panel(ef_buffer *svg, const plot_panel *panel) {
    const ef_panel *layout = &panel->layout;
    plot_scale x;
    plot_scale y;
    fit_scales(panel, &x, &y);
    ef_svg_add(svg, "<text y=\"-10\" font-weight=\"bold\">$</text>\n", layout->title);
    draw_axes(svg, layout, &x, &y);
    double right = layout->width_px + GAP_PX;
    if (panel->heat.values != NULL) {
        plot_scale key = fit_key(panel);
        ef_heat_draw(svg, &panel->heat, &key, &x, &y);
        right = draw_key(svg, &panel->heat.scale, &key, right) + GAP_PX;
    }
    /* An inner <svg> clips with no id, so that several plots can share a page. */
    double width = layout->width_px + 2.0 * BLEED_PX;
    double height = layout->height_px + 2.0 * BLEED_PX;
    ef_svg_add(svg, "<svg x=\"@\" y=\"@\" width=\"@\" height=\"@\" viewBox=\"@ @ @ @\">\n",
               -BLEED_PX, -BLEED_PX, width, height, -BLEED_PX, -BLEED_PX, width, height);
    for (size_t i = 0; i < panel->marks.count; i++) {
        ef_mark_draw(svg, &panel->marks.items[i], &x, &y);
    }
    ef_svg_add(svg, "</svg>\n");
    size_px legend = draw_legend(svg, panel, right);
    return (size_px){fmax(legend.width, 1.1 * ef_svg_text_width_px(layout->title)) + GAP_PX,
                     fmax(layout->height_px + BOTTOM_PX, legend.height)};
}

static double left_margin_px(const plot_panel *panel) {
    plot_scale x;
    plot_scale y;
    fit_scales(panel, &x, &y);
    return widest_tick_px(&panel->layout.y, &y) + ROW_PX + 1.5 * GAP_PX;
}

/* The frames of a column line up, as do those of a row. Returns the page's size. */
static size_px draw_panels(ef_buffer *svg, const ef_plot *self, double top) {
    double margin = 0.0;
    double reach = 0.0;
    for (size_t i = 0; i < self->panels.count; i++) {
        ef_buffer trial = {0};
        margin = fmax(margin, left_margin_px(&self->panels.items[i]));
        reach = fmax(reach, draw_panel(&trial, &self->panels.items[i]).width);
        free(trial.text);
    }
    size_px page = {GAP_PX, top + GAP_PX};
    for (size_t i = 0; i < self->panels.count; i++) {
        size_t column = i % self->columns;
        top = column == 0 && i > 0 ? page.height : top;
        double left = (double)column * (margin + reach) + margin;
        ef_svg_add(svg, "<g transform=\"translate(@ @)\">\n", left, top + TITLE_PX);
        size_px size = draw_panel(svg, &self->panels.items[i]);
        ef_svg_add(svg, "</g>\n");
        page.width = fmax(page.width, left + size.width);
        page.height = fmax(page.height, top + TITLE_PX + size.height);
    }
    return page;
}

char *ef_plot_svg(const ef_plot *self, ef_error *error) {
    if (self == NULL || self->failure != NULL) {
        ef_error_set(error, EF_FAILED, "%s", self == NULL ? "out of memory" : self->failure);
        return NULL;
    }
    ef_buffer body = {0};
    if (self->title != NULL) {
        ef_svg_add(&body, "<title>$</title>\n", self->title);
        ef_svg_add(&body, "<text x=\"@\" y=\"26\" font-size=\"16\" font-weight=\"bold\">$</text>\n",
                   GAP_PX, self->title);
    }
    size_px page = draw_panels(&body, self, self->title != NULL ? TITLE_PX : 0.0);
    page.width = fmax(page.width, 1.45 * ef_svg_text_width_px(self->title) + 2.0 * GAP_PX);
    ef_buffer svg = {0};
    ef_svg_add(&svg,
               "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"@\" height=\"@\" "
               "viewBox=\"0 0 @ @\" role=\"img\" font-family=\"sans-serif\" font-size=\"12\" "
               "fill=\"#222\" stroke-linejoin=\"round\">\n"
               "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
               ceil(page.width), ceil(page.height), ceil(page.width), ceil(page.height));
    ef_buffer_print(&svg, "%s</svg>\n", body.text != NULL ? body.text : "");
    free(body.text);
    if (body.failed || svg.failed) {
        free(svg.text);
        ef_error_set(error, EF_FAILED, "out of memory");
        return NULL;
    }
    return svg.text;
}
