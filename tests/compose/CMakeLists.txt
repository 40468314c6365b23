# The image holds the release build, so the sanitized one has nothing to add here.
if(NOT EMBERFED_SANITIZE)
    add_test(NAME compose COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/test_compose.sh ${PROJECT_BINARY_DIR})
    # It is the longest, and mostly waits, so it starts first.
    set_tests_properties(compose PROPERTIES LABELS compose TIMEOUT 2400 COST 1000)
endif()
