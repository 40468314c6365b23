emberfed_library(test_actor SOURCES actor.c PUBLIC emberfed_devs emberfed_test_support)
emberfed_test(kernel SOURCES test_kernel.c LIBRARIES emberfed_test_actor)
