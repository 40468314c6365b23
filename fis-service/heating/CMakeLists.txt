emberfed_library(room SOURCES response.c room.c
    PUBLIC emberfed_tuning_models PRIVATE emberfed_plot emberfed_text)
emberfed_program(emberfed-room SOURCES main.c LIBRARIES emberfed_room emberfed_bus)
