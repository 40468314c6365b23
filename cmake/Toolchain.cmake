set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_compile_definitions(_GNU_SOURCE)

# Fused multiply-adds would make results depend on the processor that a federate runs on.
add_compile_options(-ffp-contract=off -fno-math-errno)

set(EMBERFED_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
if(EMBERFED_WERROR)
    list(APPEND EMBERFED_WARNINGS -Werror)
endif()

if(EMBERFED_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

if(EMBERFED_SANITIZE OR EMBERFED_FUZZ)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_compile_options(${sanitizers} -fno-omit-frame-pointer -O1 -g1)
    add_link_options(${sanitizers})
endif()
