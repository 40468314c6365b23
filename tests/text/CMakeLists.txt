emberfed_test(text SOURCES test_text.c LIBRARIES emberfed_text)
emberfed_test(units SOURCES test_units.c LIBRARIES emberfed_text)
