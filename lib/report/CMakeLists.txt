find_path(LEAFLET_FOLDER leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
pkg_check_modules(Png REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(Microhttpd REQUIRED IMPORTED_TARGET libmicrohttpd)

file(GLOB page_sources CONFIGURE_DEPENDS page/*)
add_custom_command(OUTPUT shell.c
    COMMAND ${CMAKE_COMMAND} -DLEAFLET=${LEAFLET_FOLDER} -DPAGE=${CMAKE_CURRENT_SOURCE_DIR}/page
            -P ${CMAKE_CURRENT_SOURCE_DIR}/inline.cmake
    DEPENDS inline.cmake ${page_sources} ${LEAFLET_FOLDER}/leaflet.min.js
    VERBATIM)

emberfed_library(report
    SOURCES canvas.c frame.c ground.c page.c picture.c render.c watch.c watch_address.c
            ${CMAKE_CURRENT_BINARY_DIR}/shell.c
    PUBLIC emberfed_landscape
    PRIVATE emberfed_fire emberfed_text PkgConfig::Microhttpd PkgConfig::Png PkgConfig::Zlib
            Threads::Threads m)
