emberfed_library(geo
    SOURCES ascii_grid.c geotiff.c guard.c offline.c open.c projection.c reference.c
    PUBLIC emberfed_base
    PRIVATE emberfed_text PkgConfig::Gdal m)

emberfed_library(landscape
    SOURCES alignment.c audit.c band.c band_names.c checksum.c conversion.c coordinates.c
            drainage.c files.c frame.c fuel_map.c hills.c landscape.c layer.c noise.c plain.c
            point_table.c raster.c raster_cells.c rasters.c relief.c routes.c shapes.c terrain.c
            values.c vectors.c warp.c
    PUBLIC emberfed_base PkgConfig::Jansson
    PRIVATE emberfed_geo emberfed_text PkgConfig::Gdal PkgConfig::Zlib m)
