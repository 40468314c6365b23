emberfed_test(interval SOURCES test_interval.c draw.c LIBRARIES emberfed_fuzzy)
emberfed_test(fuzzy_time SOURCES test_fuzzy_time.c draw.c LIBRARIES emberfed_test_actor)
