set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB schemas CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.proto)

foreach(schema ${schemas})
    get_filename_component(name ${schema} NAME_WE)
    list(APPEND sources ${generated}/${name}.pb-c.c)
    list(APPEND headers ${generated}/${name}.pb-c.h)
endforeach()

add_custom_command(
    OUTPUT ${sources} ${headers}
    COMMAND ${PROTOC_C} --proto_path=${CMAKE_CURRENT_SOURCE_DIR} --c_out=${generated} ${schemas}
    DEPENDS ${schemas}
    COMMENT "Generating protobuf code"
    VERBATIM)

add_library(emberfed_proto STATIC ${sources})
target_include_directories(emberfed_proto SYSTEM PUBLIC ${generated})
target_link_libraries(emberfed_proto PUBLIC PkgConfig::ProtobufC)
