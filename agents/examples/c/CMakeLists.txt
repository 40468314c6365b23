# Builds the scout against an installed Emberfed: cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(scout LANGUAGES C)

find_package(emberfed 0.1 REQUIRED)
add_executable(scout scout.c)
target_link_libraries(scout PRIVATE emberfed::emberfed)
