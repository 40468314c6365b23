emberfed_test(surface SOURCES test_surface.c LIBRARIES emberfed_fire)
emberfed_test(spread SOURCES test_spread.c scene.c LIBRARIES emberfed_fire)
