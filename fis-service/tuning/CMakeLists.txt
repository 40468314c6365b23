emberfed_library(tuning
    SOURCES anfis.c clusters.c conclusions.c genetic.c gradient.c knobs.c least_squares.c
        optimiser.c partition.c samples.c
    PUBLIC emberfed_fuzzy PRIVATE emberfed_text)

emberfed_library(tuning_models SOURCES kinds.c observations.c optimiser_model.c settling.c switch.c
    PUBLIC emberfed_payload emberfed_tuning PRIVATE emberfed_plot emberfed_text)
foreach(kind observations optimiser switch)
    emberfed_program(emberfed-${kind}
        SOURCES ${kind}_main.c LIBRARIES emberfed_tuning_models emberfed_bus)
endforeach()
