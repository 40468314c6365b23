/* What a report shows, and the forms that it takes: report.html, map.png and the live page. */
#ifndef EMBERFED_PAGE_H
#define EMBERFED_PAGE_H

#include <jansson.h>

#include "emberfed/landscape.h"
#include "emberfed/memory.h"

#define EF_PAGE_NAME "report.html"

enum {
    EF_PAGE_FORMAT = 1,
    EF_PAGE_NONE = -1,       /* in a layer, where there is no value */
    EF_PAGE_CELLS = 800000,  /* so many keep a page under 15 MB, even if they compress badly */
    EF_PAGE_CERTAIN = 10000, /* a probability of 1 */
};

typedef enum {
    EF_PAGE_ARRIVAL, /* these three are in ticks */
    EF_PAGE_EARLIEST,
    EF_PAGE_LATEST,
    EF_PAGE_FLAME, /* in centimetres */
    EF_PAGE_PROBABILITY,
    EF_PAGE_FUEL,
    EF_PAGE_SHADE, /* 0 to 255 */
    EF_PAGE_LAYERS,
} ef_page_layer;

/* docs/report.md lists the members of `facts` and `process`. */
typedef struct {
    json_t *facts;   /* the results, which depend only on the scenario and the seed */
    json_t *process; /* how it was run: the files and the federation */

    /* The map, if there is one. Each sample stands for `step` x `step` cells of `window`. */
    ef_grid grid;
    ef_window window;
    int32_t step;
    int32_t columns;
    int32_t rows;
    double end_s;
    double tick_s;
    int32_t *layers[EF_PAGE_LAYERS]; /* row by row; NULL if absent */
} ef_page;

/* `kind` is "fire", "ensemble" or "models". `about` is as in ef_setup. */
ef_page *ef_page_new(const char *kind, const json_t *summary, const char *about, ef_error *error);
void ef_page_free(ef_page *self);

/* Takes over `value`, and fails if it is NULL for want of memory. */
bool ef_page_put(ef_page *self, const char *key, json_t *value, ef_error *error);

/* Lists a result file, of which a long one loses its last lines. An absent file is left out. */
bool ef_page_attach(ef_page *self, const char *folder, const char *name, ef_error *error);

/* A text file's first whole lines, as an object with `name`, `text` and `cut`; NULL if it cannot be
 * read. */
json_t *ef_page_excerpt(const char *path, const char *name, size_t most_bytes);

/* Widens a window, which is empty while it has no columns, to hold a cell. */
void ef_window_include(ef_window *self, int32_t column, int32_t row);

/* Gives the page a map of `fire` and its surroundings, in at most `most_cells` samples. */
void ef_page_frame(ef_page *self, const ef_grid *grid, ef_window fire, double end_s,
                   size_t most_cells);

/* The column and the row of the cell that a sample is taken from. */
int32_t ef_page_column(const ef_page *self, int32_t sample_column);
int32_t ef_page_row(const ef_page *self, int32_t sample_row);

/* Adds a layer from a value in SI units for each cell, negative where there is none. */
typedef float (*ef_page_source)(void *user, int32_t column, int32_t row);
bool ef_page_sample(ef_page *self, ef_page_layer layer, ef_page_source source, void *user,
                    ef_error *error);

/* Adds the recorder's `places` setting, as marks on the map. */
bool ef_page_add_places(ef_page *self, const json_t *places, ef_error *error);

/* A landscape that is opened when first drawn. Start one as `{.settings = ...}`. */
typedef struct {
    json_t *settings; /* borrowed; NULL if there are none */
    ef_landscape *opened;
    bool on_main_thread;        /* it is then read with less memory */
    void (*on_row)(void *data); /* called for each row read, or NULL; a large map is slow */
    void *data;
} ef_page_ground;

/* Adds relief and fuels. If the landscape cannot be read, the page says so instead. */
bool ef_page_add_ground(ef_page *self, ef_page_ground *ground, ef_error *error);

/* Add the whole HTML, or its data alone as a JSON list of `facts` and `process`. */
bool ef_page_render(const ef_page *self, ef_buffer *html, ef_error *error);
bool ef_page_render_data(const ef_page *self, ef_buffer *json, ef_error *error);

/* Writes report.html and, if the page has a map, map.png. */
bool ef_page_write(const ef_page *self, const char *folder, ef_error *error);

#endif
