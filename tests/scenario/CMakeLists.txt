emberfed_test(scenario
    SOURCES agents.c expansion.c fixture.c fuzzy.c inputs.c listed.c main.c overrides.c settings.c syntax.c
            places.c plug_ins.c weather.c
    LIBRARIES emberfed_scenario emberfed_landscape PkgConfig::Jansson)
