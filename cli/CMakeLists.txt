emberfed_program(emberfed
    SOURCES
        behave.c
        check.c
        command.c
        compose.c
        conform.c
        conform_stage.c
        conform_trial.c
        display.c
        ensemble.c
        ensemble_file.c
        ensemble_maps.c
        ensemble_member.c
        ensemble_pool.c
        ensemble_report.c
        ensemble_summary.c
        fis.c
        fis_eval.c
        fis_files.c
        fis_inputs.c
        fis_plot.c
        fis_tune.c
        init.c
        init_ground.c
        init_layers.c
        interrupts.c
        keygen.c
        kinds.c
        main.c
        out_folder.c
        report.c
        run.c
        session.c
        status.c
        trace.c
    LIBRARIES
        emberfed_report emberfed_manager emberfed_zones PkgConfig::Gdal
        emberfed_room emberfed_tuning_models
        emberfed_coordinator emberfed_fire emberfed_landscape emberfed_scenario emberfed_text
        emberfed_fis_plot emberfed_rule_models
        emberfed_aircraft emberfed_coupling emberfed_crew emberfed_fis_service emberfed_forest emberfed_recorder
        emberfed_devfis emberfed_weather)
target_compile_definitions(emberfed PRIVATE EMBERFED_VERSION="${PROJECT_VERSION}")
target_link_libraries(emberfed PRIVATE PkgConfig::Zlib)
