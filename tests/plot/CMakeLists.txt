emberfed_test(plot SOURCES test_plot.c LIBRARIES emberfed_plot)
