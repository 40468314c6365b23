emberfed_test(surface SOURCES test_surface.c LIBRARIES emberfed_fire)
