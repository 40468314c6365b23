emberfed_program(test-drill SOURCES drill.c LIBRARIES emberfed::emberfed emberfed_proto)
emberfed_program(test-breeze SOURCES ${PROJECT_SOURCE_DIR}/agents/examples/c/breeze.c
    LIBRARIES emberfed::emberfed emberfed_proto)
set_target_properties(test-drill test-breeze
    PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
emberfed_test(c_plug_ins SOURCES test_c_plug_ins.c LIBRARIES emberfed_test_runs)
add_dependencies(test_c_plug_ins test-drill test-breeze)

# A sanitized library cannot be linked to users' plain programs, and the clone is the same in both.
if(NOT EMBERFED_SANITIZE)
    emberfed_test(install SOURCES test_install.c LIBRARIES emberfed_test_runs)
    set_tests_properties(install PROPERTIES COST 100 TIMEOUT 1200)
endif()
