# The launcher puts this folder, built or installed, on its children's PYTHONPATH.
set(folder share/emberfed/python)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/emberfed ${PROJECT_BINARY_DIR}/${folder}/emberfed SYMBOLIC)

install(DIRECTORY emberfed DESTINATION ${folder}
    PATTERN proto EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN *.pyi EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto DESTINATION ${folder}/emberfed
    FILES_MATCHING PATTERN *.proto)
