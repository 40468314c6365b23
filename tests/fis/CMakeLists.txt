emberfed_test(fis_service SOURCES test_service.c LIBRARIES emberfed_fis_service)
emberfed_test(devfis SOURCES test_devfis.c ../fuzzy/fcl_support.c ../fuzzy/shared_files.c
    LIBRARIES emberfed_devfis emberfed_text)
emberfed_test(fis_command SOURCES test_command.c LIBRARIES emberfed_text)
add_dependencies(test_fis_command emberfed)
emberfed_test(rule_models SOURCES test_rule_models.c LIBRARIES emberfed_test_runs)
