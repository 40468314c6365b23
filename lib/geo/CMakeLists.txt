emberfed_library(geo
    SOURCES geotiff.c guard.c projection.c reference.c
    PUBLIC emberfed_base
    PRIVATE emberfed_text PkgConfig::Gdal m)

emberfed_library(landscape
    SOURCES alignment.c audit.c band.c checksum.c conversion.c coordinates.c drainage.c frame.c hills.c
            landscape.c layer.c noise.c plain.c raster.c raster_cells.c rasters.c relief.c shapes.c
            terrain.c values.c warp.c
    PUBLIC emberfed_base PkgConfig::Jansson
    PRIVATE emberfed_geo emberfed_text PkgConfig::Gdal PkgConfig::Zlib m)
