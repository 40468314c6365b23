emberfed_library(rule_models SOURCES automaton.c generator.c log.c log_plot.c observer.c
    PUBLIC emberfed_payload PRIVATE emberfed_automaton emberfed_plot emberfed_text)
foreach(kind automaton generator observer)
    emberfed_program(emberfed-${kind} SOURCES main.c LIBRARIES emberfed_rule_models emberfed_bus)
endforeach()
