/* Charts as SVG. Start a plot, start a panel, draw in it in the data's own units, and so on; then
 * take the text. Axes fit the data. Arrays and text are copied, and text is escaped. A failure,
 * or a NULL plot, is remembered until ef_plot_svg() reports it, so only that needs checking. */
#ifndef EMBERFED_PLOT_H
#define EMBERFED_PLOT_H

#include <stddef.h>

#include "emberfed/error.h"

typedef struct ef_plot ef_plot;

/* Okabe and Ito's colours, which colour-blind readers can tell apart. For series `i`, pass `i`:
 * past the last they start again, and lines are then dashed. */
enum {
    EF_BLUE,
    EF_VERMILION,
    EF_GREEN,
    EF_ORANGE,
    EF_PURPLE,
    EF_SKY,
    EF_BLACK,
    EF_GREY,
    EF_COLOUR_COUNT,
};

typedef struct {
    const char *label;
    const char *unit;
    double least; /* the range to show; if the two are equal, the data's */
    double most;
    const char *const *names; /* for categories: the names of 0, 1, 2, ... in place of numbers */
    size_t name_count;
} ef_axis;

/* Any member of these may be left out. */
typedef struct {
    const char *title;
    ef_axis x;
    ef_axis y;
    bool same_scale; /* a map: a unit is as long on one axis as on the other */
    double width_px; /* of the area within the axes; 440 by 260 unless given */
    double height_px;
} ef_panel;

typedef struct {
    const char *label; /* its entry in the legend; a label that repeats is listed once */
    size_t colour;
    bool dashed;
    double opacity; /* of a fill; 0.3 unless given */
} ef_style;

/* Panels fill rows of `columns`. `title` may be NULL. */
ef_plot *ef_plot_new(const char *title, size_t columns);
void ef_plot_free(ef_plot *self);

/* Starts the panel that later marks go in, each over the one before. */
void ef_plot_panel(ef_plot *self, ef_panel panel);

/* A point that is not finite is left out, and breaks a line or a band. */
void ef_plot_line(ef_plot *self, const double *x, const double *y, size_t count, ef_style style);
void ef_plot_dots(ef_plot *self, const double *x, const double *y, size_t count, ef_style style);
void ef_plot_polygon(ef_plot *self, const double *x, const double *y, size_t count, ef_style style);
void ef_plot_band(ef_plot *self, const double *x, const double *low, const double *high,
                  size_t count, ef_style style);

/* Text centred on a point. */
void ef_plot_text(ef_plot *self, double x, double y, const char *text);

/* Colours the whole panel, whose axes must both have a range, and adds a key for `scale`. `values`
 * runs row after row from the lower left; each is a cell's, and one not finite is left blank. */
void ef_plot_heat(ef_plot *self, const double *values, size_t columns, size_t rows, ef_axis scale);

/* One <svg> element, fit for a file or a page. The caller frees it. */
char *ef_plot_svg(const ef_plot *self, ef_error *error);

/* Writes it as `folder/name`. */
bool ef_plot_write(const ef_plot *self, const char *folder, const char *name, ef_error *error);

#endif
