emberfed_library(test_geo SOURCES samples.c
    PUBLIC emberfed_landscape emberfed_test_support PkgConfig::Gdal m)

emberfed_test(landscape_files SOURCES files_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_conversion SOURCES conversion_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_faults SOURCES faults_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_formats SOURCES formats_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_made SOURCES made_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_shapes SOURCES shapes_test.c LIBRARIES emberfed_test_geo)
emberfed_test(landscape_scenarios SOURCES scenarios_test.c ../scenario/fixture.c
    LIBRARIES emberfed_test_geo emberfed_scenario)
emberfed_test(landscape_runs SOURCES runs_test.c LIBRARIES emberfed_test_geo emberfed_test_maps)
emberfed_test(geotiff SOURCES geotiff_test.c LIBRARIES emberfed_test_geo)
