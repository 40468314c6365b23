emberfed_test(forest SOURCES test_forest.c LIBRARIES emberfed_forest)
emberfed_test(expert SOURCES test_expert.c LIBRARIES emberfed_test_runs)
