emberfed_library(scenario
    SOURCES
        agents.c
        aircraft.c
        barriers.c
        crew.c
        draw.c
        federation.c
        fire.c
        forest.c
        fuel_map.c
        fuels.c
        fuzzy.c
        ground.c
        ignitions.c
        landscape.c
        listed.c
        loader.c
        manager.c
        moistures.c
        overrides.c
        places.c
        plug_ins.c
        points.c
        programs.c
        results.c
        rule_models.c
        rules.c
        run.c
        scenario.c
        schema.c
        source.c
        sun.c
        survey.c
        syntax.c
        tiles.c
        tuning.c
        uncertainty.c
        values.c
        weather.c
        weather_files.c
        wind_grids.c
        zones.c
    PUBLIC emberfed_base
    PRIVATE emberfed_fire emberfed_fuzzy emberfed_landscape emberfed_payload emberfed_tactics emberfed_text
            emberfed_weather_file emberfed_zone_geometry emberfed_automaton
            PkgConfig::Config PkgConfig::Jansson)
