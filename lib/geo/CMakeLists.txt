emberfed_library(geo
    SOURCES geotiff.c guard.c projection.c
    PUBLIC emberfed_base
    PRIVATE PkgConfig::Gdal m)

emberfed_library(landscape
    SOURCES alignment.c audit.c drainage.c hills.c landscape.c layer.c noise.c plain.c raster_cells.c
            rasters.c relief.c shapes.c terrain.c values.c
    PUBLIC emberfed_base PkgConfig::Jansson
    PRIVATE emberfed_geo PkgConfig::Gdal PkgConfig::Zlib m)
