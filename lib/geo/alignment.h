/* How the cells of a raster lie on a landscape's grid. */
#ifndef LIB_GEO_ALIGNMENT_H
#define LIB_GEO_ALIGNMENT_H

#include "lib/geo/frame.h"

enum {
    EF_DIFFERENCE_SIZE = 80
};

typedef struct {
    ef_grid grid;
    ef_frame frame;
    double inverse[EF_TRANSFORM_SIZE];      /* of the frame's transform */
    OGRCoordinateTransformationH to_raster; /* both NULL if the projections are the same */
    OGRCoordinateTransformationH to_grid;
    double middle_lon; /* longitudes are brought near this; NAN if the raster has none */

    bool is_on_grid;
    bool is_cell_for_cell; /* each cell is one of the grid's, in another place in the file */
    double fineness;       /* the raster's cells along a side of one of the grid's; the most */
    double coarseness;     /* the grid's cells along a side of one of the raster's; the most */
    char difference[EF_DIFFERENCE_SIZE];
} ef_alignment;

/* A raster that lies wholly off the grid is bad input. */
ef_alignment *ef_alignment_new(const ef_landscape *landscape, GDALDatasetH dataset,
                               const char *path, ef_error *error);
void ef_alignment_free(ef_alignment *self);

/* Each converts a place in columns and rows, and is false if the projection has no such place. */
bool ef_alignment_to_raster(const ef_alignment *self, double *column, double *row);
bool ef_alignment_to_grid(const ef_alignment *self, double *column, double *row);

/* The raster's cells under and about a window of the grid; none if it lies off the raster. */
ef_window ef_alignment_under(const ef_alignment *self, ef_window window);

/* The bearing on the grid, at one of its places, of the north of the raster's map. */
double ef_alignment_north_deg(const ef_alignment *self, double column, double row);

/* Whether two rasters have the same cells. */
bool ef_is_laid_like(GDALDatasetH first, GDALDatasetH second);

#endif
