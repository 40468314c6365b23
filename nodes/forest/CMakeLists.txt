emberfed_library(forest
    SOURCES border.c expert.c forest.c rounds.c winds.c wire.c world.c
    PUBLIC emberfed_payload
    PRIVATE emberfed_fire emberfed_landscape)
emberfed_program(emberfed-forest SOURCES main.c LIBRARIES emberfed_forest emberfed_bus)
