/* Checks of Arc/Info and GRASS ASCII grids. GDAL reads any word as 0 and lets a short row shift all
 * the rest, so it is given only grids that pass. */
#ifndef LIB_GEO_ASCII_GRID_H
#define LIB_GEO_ASCII_GRID_H

#include <stdio.h>

#include "emberfed/error.h"

typedef struct {
    bool is_whole; /* its values are all whole numbers that fit in 32 bits */
    bool is_tidy;  /* GDAL can read it as it is; otherwise it needs ef_ascii_grid_tidy() */
} ef_ascii_grid;

/* Whether text starts as an ASCII grid does. */
bool ef_is_ascii_grid(const char *text);

/* Reads a grid to its end. `name` is for errors, which give the line. */
bool ef_ascii_grid_check(FILE *file, const char *name, ef_ascii_grid *grid, ef_error *error);

/* A copy of text from ef_text_read(), with no indents or empty lines and with a number for GRASS's
 * star. The caller frees it; NULL if memory ran out. */
char *ef_ascii_grid_tidy(const char *text);

#endif
