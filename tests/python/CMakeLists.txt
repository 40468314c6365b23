# emberfed_pytest(NAME) runs test_NAME.py of the present folder, as the test python_NAME.
function(emberfed_pytest name)
    add_test(NAME python_${name}
        COMMAND ${PROJECT_SOURCE_DIR}/tests/python/run.sh ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
    set_tests_properties(python_${name} PROPERTIES
        ENVIRONMENT EMBERFED_BUILD=${PROJECT_BINARY_DIR} SKIP_RETURN_CODE 77 TIMEOUT 600)
endfunction()

emberfed_pytest(agents)
emberfed_pytest(conform)
emberfed_pytest(faults)
emberfed_pytest(federates)

# The sanitizers see nothing of these.
if(NOT EMBERFED_SANITIZE)
    emberfed_pytest(installs)
    emberfed_pytest(kernel)
endif()
