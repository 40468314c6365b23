emberfed_library(test_scene SOURCES scene.c PUBLIC emberfed_fire emberfed_test_support)

emberfed_test(surface SOURCES test_surface.c LIBRARIES emberfed_fire)
emberfed_test(spread SOURCES test_spread.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_work SOURCES test_work.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_quiet SOURCES test_quiet.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_oracle SOURCES test_oracle.c oracle.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_real SOURCES test_real.c real.c
    LIBRARIES emberfed_test_scene emberfed_landscape PkgConfig::Gdal)
emberfed_test(fire_bounds SOURCES test_bounds.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_envelope SOURCES test_envelope.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_members SOURCES test_members.c real.c
    LIBRARIES emberfed_test_scene emberfed_landscape)
emberfed_test(fire_tiles SOURCES test_tiles.c LIBRARIES emberfed_fire)
emberfed_test(fire_local_weather SOURCES test_local_weather.c LIBRARIES emberfed_test_scene)
emberfed_test(fire_orders SOURCES test_orders.c LIBRARIES emberfed_test_scene)
