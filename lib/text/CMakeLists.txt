emberfed_library(text SOURCES date.c names.c number.c text.c units.c PUBLIC emberfed_base)
