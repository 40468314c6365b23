emberfed_test(crew_movement SOURCES movement_test.c world.c LIBRARIES emberfed_crew)
emberfed_test(crew_patrol SOURCES patrol_test.c world.c LIBRARIES emberfed_crew)
emberfed_test(coupling_manager SOURCES coupling_test.c LIBRARIES emberfed_coupling)
