emberfed_test(forest SOURCES test_forest.c LIBRARIES emberfed_forest)
