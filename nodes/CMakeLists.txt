add_subdirectory(forest)
add_subdirectory(weather)
add_subdirectory(coupling)
add_subdirectory(recorder)
