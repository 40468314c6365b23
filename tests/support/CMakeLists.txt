emberfed_library(test_support SOURCES support.c process.c PUBLIC emberfed_base PkgConfig::Cmocka)
target_compile_definitions(emberfed_test_support PRIVATE
    SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" PROGRAM_FOLDER="${PROJECT_BINARY_DIR}/bin")
