emberfed_test(fis_service SOURCES test_service.c LIBRARIES emberfed_fis_service)
emberfed_test(devfis SOURCES test_devfis.c ../fuzzy/fcl_support.c ../fuzzy/shared_files.c
    LIBRARIES emberfed_devfis emberfed_text)
