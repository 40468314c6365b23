/* The files that a raster or a vector file brings with it. Link emberfed_landscape. */
#ifndef EMBERFED_GEO_FILES_H
#define EMBERFED_GEO_FILES_H

#include <stdbool.h>

/* Returns false to stop. */
typedef bool ef_file_visitor(void *context, const char *path);

/* Visits a file, those beside it that describe it, and the same for a VRT's sources, once each. An
 * archive stands for what is in it. A file that is no raster or vector has none. Returns false if
 * the visitor stopped it. */
bool ef_visit_geo_files(const char *path, ef_file_visitor *visit, void *context);

#endif
