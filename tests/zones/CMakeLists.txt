emberfed_test(fan SOURCES test_fan.c LIBRARIES emberfed_zone_geometry)
emberfed_test(zones SOURCES test_zones.c LIBRARIES emberfed_test_runs)
