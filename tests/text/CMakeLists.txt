emberfed_test(text SOURCES test_text.c LIBRARIES emberfed_text)
emberfed_test(units SOURCES test_units.c LIBRARIES emberfed_text)
emberfed_test(table SOURCES test_table.c LIBRARIES emberfed_text)
emberfed_test(weather_file SOURCES test_weather_file.c LIBRARIES emberfed_weather_file)
