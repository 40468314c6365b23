/* What a plot holds, and the pieces that draw it. */
#ifndef LIB_PLOT_PARTS_H
#define LIB_PLOT_PARTS_H

#include "emberfed/memory.h"
#include "emberfed/plot.h"

typedef enum {
    MARK_LINE,
    MARK_DOTS,
    MARK_POLYGON,
    MARK_TEXT,
} mark_kind;

typedef struct {
    mark_kind kind;
    ef_style style; /* a text mark's label is its text */
    const double *x;
    const double *y;
    size_t count;
} plot_mark;

typedef struct {
    const double *values; /* NULL if the panel has no heat map */
    size_t columns;
    size_t rows;
    ef_axis scale;
} plot_heat;

typedef struct {
    ef_panel layout;
    plot_heat heat;
    EF_LIST(plot_mark) marks;
    EF_LIST(plot_mark) legend; /* the first mark with each label */
} plot_panel;

struct ef_plot {
    const char *title;
    size_t columns;
    EF_LIST(plot_panel) panels;
    ef_arena arena;
    const char *failure;
};

/* From data to pixels. `step` lies between round ticks. */
typedef struct {
    double least;
    double most;
    double step;
    double start_px;
    double length_px; /* negative for an axis that runs up the page */
} plot_scale;

/* The axis's own range or, without one, a round one that holds the data's. */
plot_scale ef_scale_fit(const ef_axis *axis, double least, double most, double start_px,
                        double length_px);
/* Widens the one of the two that has more pixels to a unit. */
void ef_scale_match(plot_scale *x, plot_scale *y);
double ef_scale_px(const plot_scale *self, double value);
/* Tick `index` from the least; false past the last. */
bool ef_scale_tick(const plot_scale *self, size_t index, double *value);

/* Adds `pattern`, with a double in place of each '@' and escaped text in place of each '$'. */
void ef_svg_add(ef_buffer *svg, const char *pattern, ...);
double ef_svg_text_width_px(const char *text);

void ef_mark_draw(ef_buffer *svg, const plot_mark *mark, const plot_scale *x, const plot_scale *y);
/* A heat map over the whole of `x` and `y`, coloured by where a value lies in `key`. */
void ef_heat_draw(ef_buffer *svg, const plot_heat *heat, const plot_scale *key, const plot_scale *x,
                  const plot_scale *y);

#endif
