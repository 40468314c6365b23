emberfed_library(zones
    SOURCES display.c front.c ground.c picture.c propagation.c shared.c weather.c
    PUBLIC emberfed_devs emberfed_payload emberfed_zone_geometry
    PRIVATE emberfed_fuzzy emberfed_plot emberfed_text)
foreach(model ground weather propagation display)
    emberfed_program(emberfed-zone-${model} SOURCES main.c LIBRARIES emberfed_zones emberfed_bus)
    target_compile_definitions(emberfed-zone-${model} PRIVATE KIND=zone_${model}_kind)
endforeach()
