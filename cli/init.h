/* The parts of `emberfed init`. */
#ifndef CLI_INIT_H
#define CLI_INIT_H

#include "emberfed/landscape.h"

/* The settings of the landscape in a file or a folder, with absolute paths. `notes` gains a line
 * for each choice that was made. */
json_t *init_find_layers(const char *path, ef_buffer *notes, ef_error *error);

enum {
    INIT_MOST_UNKNOWN = 100
};

typedef struct {
    double x; /* of a place to light, in the files' own coordinates */
    double y;
    int32_t fuel;                       /* there; EF_FUEL_NODATA if nothing is known to burn */
    int32_t unknown[INIT_MOST_UNKNOWN]; /* the first codes that are no fuel */
    size_t unknown_count;
} init_ground;

/* Reads all of the landscape. It adds slope_unit to `settings` if the slope is plainly in percent,
 * and aspect_turn if the aspect has another north. */
bool init_survey(json_t *settings, init_ground *ground, ef_buffer *notes, ef_error *error);

#endif
