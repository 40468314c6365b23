emberfed_library(text
    SOURCES csv.c date.c names.c number.c record.c table.c table_header.c table_numbers.c
        table_times.c text.c units.c
    PUBLIC emberfed_base)
emberfed_library(weather_file
    SOURCES farsite_daily.c farsite_fuels.c farsite_rows.c farsite_series.c farsite_weather.c
        weather_file.c weather_table.c weather_table_air.c weather_table_times.c
    PUBLIC emberfed_text PkgConfig::Jansson)
