emberfed_library(test_tuning SOURCES cases.c ../fuzzy/fuzzylite.c
    PUBLIC emberfed_test_runs emberfed_tuning)
emberfed_test(optimisers SOURCES test_optimisers.c LIBRARIES emberfed_test_tuning)
emberfed_test(fis_tune SOURCES test_fis_tune.c LIBRARIES emberfed_test_tuning)
emberfed_test(tuning_runs SOURCES test_tuning_runs.c LIBRARIES emberfed_test_tuning)
