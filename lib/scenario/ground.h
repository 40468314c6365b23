/* Places on the landscape, and what lies there. The functions need `loader->landscape`, unless
 * they say otherwise, and note their own faults. */
#ifndef SCENARIO_GROUND_H
#define SCENARIO_GROUND_H

#include "lib/scenario/schema.h"

/* Rows for x and y, or lon and lat. */
extern const ef_setting ef_position_settings[];

typedef struct {
    double x_m;
    double y_m;
    const char *degrees; /* "lon 1, lat 2: " if it was given so, or "" */
    bool on_map;
    uint32_t cell; /* if it is on the map */
} ef_spot;

/* True if a group has any of the position's settings. It needs no landscape. */
bool ef_has_position(const json_t *group);

/* Finds a group's position. False if it is at fault, or there is no landscape. */
bool ef_find_position(ef_loader *loader, json_t *group, const char *path, ef_spot *spot);

/* A point as a scenario gives it: in the coordinates of the landscape's files. */
typedef struct {
    double x;
    double y;
} ef_written_point;

ef_written_point ef_as_written(const ef_loader *loader, double x_m, double y_m);

/* "x 1, y 2", after its degrees. This and the next are in those coordinates. */
const char *ef_spot_phrase(ef_loader *loader, ef_spot spot);

/* "x 0 to 900, y 0 to 600". */
const char *ef_extent_phrase(ef_loader *loader);

/* "x 1, y 2 is off the map, which spans ...", with the likely slip if there is one. */
const char *ef_off_map_phrase(ef_loader *loader, ef_spot spot);

/* Calls `visit` for each cell of a window, row by row, holding only a strip in memory. */
typedef void ef_ground_visitor(void *context, uint32_t cell, const ef_ground *ground);
bool ef_visit_ground(ef_loader *loader, ef_window window, ef_ground_visitor *visit, void *context);

/* The same for a list of cells in rising order. */
bool ef_visit_cells(ef_loader *loader, const uint32_t *cells, size_t count,
                    ef_ground_visitor *visit, void *context);

/* Rows for layer and where, which pick features of the vector file that a group names. */
extern const ef_setting ef_feature_settings[];

/* Whether a group names a file. If not, those two are a fault. It needs no landscape. */
bool ef_has_file(ef_loader *loader, const json_t *group, const char *path);

/* Such a group's shapes, and the end of the `warnings` that reading them gave. */
ef_shapes ef_shapes_in(const json_t *group, ef_buffer *warnings);
void ef_pass_on_warnings(ef_loader *loader, const char *path, ef_buffer *warnings);

/* The cells under them, which the caller frees; NULL after a fault. */
uint32_t *ef_cells_of_file(ef_loader *loader, const json_t *group, const char *path,
                           ef_polygon_rule rule, size_t *count);

json_t *ef_cells_to_json(ef_loader *loader, const uint32_t *cells, size_t count);

/* barriers.c; false until the barriers have been read. */
bool ef_is_barrier(const ef_loader *loader, uint32_t cell);

#endif
