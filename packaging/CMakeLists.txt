# What `cmake --install` and CPack deliver, besides the programs. Every installed file finds the
# others by relative paths, so the tree can be moved.
include(CMakePackageConfigHelpers)
set(data ${CMAKE_INSTALL_DATADIR}/emberfed)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/emberfed)

install(TARGETS libemberfed EXPORT emberfed INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/lib/public/include/emberfed TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto DESTINATION ${data} FILES_MATCHING PATTERN *.proto)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/configs DESTINATION ${data} PATTERN results EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/agents/examples DESTINATION ${data}/agents
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(FILES completion.sh RENAME emberfed
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(EXPORT emberfed NAMESPACE emberfed:: FILE emberfed-targets.cmake DESTINATION ${package})
configure_package_config_file(emberfed-config.cmake.in emberfed-config.cmake
    INSTALL_DESTINATION ${package} PATH_VARS data)
write_basic_package_version_file(emberfed-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/emberfed-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/emberfed-config-version.cmake DESTINATION ${package})

foreach(folder BINDIR LIBDIR INCLUDEDIR DATADIR)
    file(RELATIVE_PATH pc_${folder} ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_prefix ${pc_prefix})
configure_file(emberfed.pc.in emberfed.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/emberfed.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The page is made from the commands' help as it is installed, so it cannot go stale.
configure_file(install-manual.cmake.in install-manual.cmake @ONLY)
install(CODE "set(program \"$<TARGET_FILE:emberfed>\")")
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install-manual.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Emberfed project")
set(CPACK_PACKAGE_DESCRIPTION
    "Emberfed simulates how a wildfire spreads and how crews fight it.
This package has its programs and examples, and the C library for plug-in agents.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-protobuf, python3-zmq")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc, libc6-dev, pkg-config, libprotobuf-c-dev, protobuf-c-compiler")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
