emberfed_library(fis_service SOURCES clients.c request.c rule_file.c service.c
    PUBLIC emberfed_payload PRIVATE emberfed_text)
emberfed_program(emberfed-fis SOURCES main.c LIBRARIES emberfed_fis_service emberfed_bus)
add_subdirectory(devfis)
add_subdirectory(models)
add_subdirectory(tuning)
add_subdirectory(heating)
