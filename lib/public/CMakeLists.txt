# libemberfed.so, the one library that is installed. Its headers are apart from the project's own.
add_library(libemberfed SHARED agent.c agent_actions.c agent_view.c host.c model.c)
add_library(emberfed::emberfed ALIAS libemberfed)
set(symbols ${CMAKE_CURRENT_SOURCE_DIR}/emberfed.map)
set_target_properties(libemberfed PROPERTIES
    OUTPUT_NAME emberfed EXPORT_NAME emberfed SOVERSION 1 VERSION 1.0.0 LINK_DEPENDS ${symbols}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_options(libemberfed PRIVATE ${EMBERFED_WARNINGS})
target_compile_definitions(libemberfed PRIVATE EMBERFED_VERSION="${PROJECT_VERSION}")
target_include_directories(libemberfed
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(libemberfed INTERFACE m PRIVATE emberfed_agent emberfed_bus)
target_link_options(libemberfed PRIVATE LINKER:--version-script=${symbols})
add_dependencies(programs libemberfed)

foreach(part agent base bus devs fuzzy payload proto protocol tactics text)
    set_target_properties(emberfed_${part} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(emberfed_${part} PRIVATE -fno-semantic-interposition)
endforeach()

emberfed_program(emberfed-scout
    SOURCES ${PROJECT_SOURCE_DIR}/agents/examples/c/scout.c LIBRARIES emberfed::emberfed)
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(emberfed-scout PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
