/* Collects panels and marks. Nothing is drawn until the axes' ranges are known. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "lib/plot/parts.h"

static const char NO_MEMORY[] = "out of memory";
static const double DEFAULT_WIDTH_PX = 440.0;
static const double DEFAULT_HEIGHT_PX = 260.0;

static void *keep(ef_plot *self, const void *bytes, size_t size) {
    void *copy = ef_arena_copy(&self->arena, bytes, size);
    if (copy == NULL) {
        self->failure = NO_MEMORY;
    }
    return copy;
}

static const char *keep_text(ef_plot *self, const char *text) {
    return text == NULL ? NULL : keep(self, text, strlen(text) + 1);
}

static ef_axis keep_axis(ef_plot *self, ef_axis axis) {
    axis.label = keep_text(self, axis.label);
    axis.unit = keep_text(self, axis.unit);
    if (axis.name_count > 0) {
        const char **names = keep(self, axis.names, axis.name_count * sizeof *names);
        for (size_t i = 0; names != NULL && i < axis.name_count; i++) {
            names[i] = keep_text(self, names[i]);
        }
        axis.names = names;
    }
    return axis;
}

ef_plot *ef_plot_new(const char *title, size_t columns) {
    ef_plot *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->title = keep_text(self, title);
        self->columns = columns > 0 ? columns : 1;
    }
    return self;
}

void ef_plot_free(ef_plot *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->panels.count; i++) {
        free(self->panels.items[i].marks.items);
        free(self->panels.items[i].legend.items);
    }
    free(self->panels.items);
    ef_arena_free(&self->arena);
    free(self);
}

void ef_plot_panel(ef_plot *self, ef_panel panel) {
    if (self == NULL) {
        return;
    }
    panel.title = keep_text(self, panel.title);
    panel.x = keep_axis(self, panel.x);
    panel.y = keep_axis(self, panel.y);
    panel.width_px = panel.width_px > 0.0 ? panel.width_px : DEFAULT_WIDTH_PX;
    panel.height_px = panel.height_px > 0.0 ? panel.height_px : DEFAULT_HEIGHT_PX;
    if (!EF_PUSH(self->panels, (plot_panel){.layout = panel})) {
        self->failure = NO_MEMORY;
    }
}

static plot_panel *open_panel(ef_plot *self) {
    if (self == NULL || self->failure != NULL) {
        return NULL;
    }
    if (self->panels.count == 0) {
        self->failure = "a plot needs a panel before its first mark";
        return NULL;
    }
    return &self->panels.items[self->panels.count - 1];
}

static bool is_new_entry(const plot_panel *panel, const plot_mark *mark) {
    if (mark->style.label == NULL || mark->kind == MARK_TEXT) {
        return false;
    }
    for (size_t i = 0; i < panel->legend.count; i++) {
        if (strcmp(panel->legend.items[i].style.label, mark->style.label) == 0) {
            return false;
        }
    }
    return true;
}

static void add_mark(ef_plot *self, plot_mark mark) {
    plot_panel *panel = open_panel(self);
    if (panel == NULL || mark.count == 0) {
        return;
    }
    mark.x = keep(self, mark.x, mark.count * sizeof *mark.x);
    mark.y = keep(self, mark.y, mark.count * sizeof *mark.y);
    mark.style.label = keep_text(self, mark.style.label);
    if (!EF_PUSH(panel->marks, mark) ||
        (is_new_entry(panel, &mark) && !EF_PUSH(panel->legend, mark))) {
        self->failure = NO_MEMORY;
    }
}

void ef_plot_line(ef_plot *self, const double *x, const double *y, size_t count, ef_style style) {
    add_mark(self, (plot_mark){MARK_LINE, style, x, y, count});
}

void ef_plot_dots(ef_plot *self, const double *x, const double *y, size_t count, ef_style style) {
    add_mark(self, (plot_mark){MARK_DOTS, style, x, y, count});
}

void ef_plot_polygon(ef_plot *self, const double *x, const double *y, size_t count,
                     ef_style style) {
    add_mark(self, (plot_mark){MARK_POLYGON, style, x, y, count});
}

void ef_plot_text(ef_plot *self, double x, double y, const char *text) {
    add_mark(self, (plot_mark){MARK_TEXT, {.label = text}, &x, &y, 1});
}

/* Out along the low side, and back along the high one. */
static void add_stretch(ef_plot *self, const double *x, const double *low, const double *high,
                        size_t count, ef_style style) {
    double *ring_x = calloc(4 * count, sizeof *ring_x);
    if (ring_x == NULL) {
        self->failure = NO_MEMORY;
        return;
    }
    double *ring_y = ring_x + 2 * count;
    for (size_t i = 0; i < count; i++) {
        size_t back = 2 * count - 1 - i;
        ring_x[i] = x[i];
        ring_y[i] = low[i];
        ring_x[back] = x[i];
        ring_y[back] = high[i];
    }
    ef_plot_polygon(self, ring_x, ring_y, 2 * count, style);
    free(ring_x);
}

void ef_plot_band(ef_plot *self, const double *x, const double *low, const double *high,
                  size_t count, ef_style style) {
    size_t first = 0;
    for (size_t i = 0; i <= count && open_panel(self) != NULL; i++) {
        if (i < count && isfinite(x[i]) && isfinite(low[i]) && isfinite(high[i])) {
            continue;
        }
        if (i > first) {
            add_stretch(self, x + first, low + first, high + first, i - first, style);
        }
        first = i + 1;
    }
}

void ef_plot_heat(ef_plot *self, const double *values, size_t columns, size_t rows, ef_axis scale) {
    plot_panel *panel = open_panel(self);
    if (panel == NULL || columns == 0 || rows == 0) {
        return;
    }
    const ef_panel *layout = &panel->layout;
    if (!(layout->x.least < layout->x.most && layout->y.least < layout->y.most)) {
        self->failure = "a heat map needs a range on both of its panel's axes";
        return;
    }
    panel->heat = (plot_heat){keep(self, values, columns * rows * sizeof *values), columns, rows,
                              keep_axis(self, scale)};
}

bool ef_plot_write(const ef_plot *self, const char *folder, const char *name, ef_error *error) {
    char *svg = ef_plot_svg(self, error);
    bool ok = svg != NULL && ef_write_file(folder, name, svg, strlen(svg), error);
    free(svg);
    return ok;
}
