emberfed_library(manager
    SOURCES board.c bulletin.c dispatch.c forecast.c frontier.c lines.c lookout.c manager.c mop_up.c
            nearest.c optimise.c orders.c picture.c ring.c roster.c safety.c sheet.c tactics.c
            targets.c trial.c ways.c
    PUBLIC emberfed_payload emberfed_tactics
    PRIVATE emberfed_fire emberfed_forest emberfed_landscape emberfed_weather PkgConfig::Cbc m)
emberfed_program(emberfed-manager SOURCES main.c LIBRARIES emberfed_manager emberfed_bus)
