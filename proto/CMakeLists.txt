set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB schemas CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.proto)

foreach(schema ${schemas})
    get_filename_component(name ${schema} NAME_WE)
    list(APPEND sources ${generated}/${name}.pb-c.c)
    list(APPEND headers ${generated}/${name}.pb-c.h)
endforeach()

# payload_types.h lists every message, so that a trace can show any payload by its type's name.
foreach(schema ${schemas})
    get_filename_component(name ${schema} NAME_WE)
    string(APPEND includes "#include \"${name}.pb-c.h\"\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${schema})
    file(STRINGS ${schema} messages REGEX "^message ")
    foreach(message ${messages})
        string(REGEX REPLACE "^message ([A-Za-z0-9]+).*" "\\1" type "${message}")
        string(REGEX REPLACE "([a-z0-9])([A-Z])" "\\1_\\2" type "${type}")
        string(TOLOWER ${type} type)
        string(APPEND descriptors " &emberfed__${type}__descriptor,")
    endforeach()
endforeach()
file(CONFIGURE OUTPUT ${generated}/payload_types.h
     CONTENT "${includes}#define PAYLOAD_TYPES${descriptors}\n")

add_custom_command(
    OUTPUT ${sources} ${headers}
    COMMAND ${PROTOC_C} --proto_path=${CMAKE_CURRENT_SOURCE_DIR} --c_out=${generated} ${schemas}
    DEPENDS ${schemas}
    COMMENT "Generating protobuf code"
    VERBATIM)

add_library(emberfed_proto STATIC ${sources})
target_include_directories(emberfed_proto SYSTEM PUBLIC ${generated})
target_link_libraries(emberfed_proto PUBLIC PkgConfig::ProtobufC)
