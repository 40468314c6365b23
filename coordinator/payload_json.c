#include "coordinator/payload_json.h"

#include <stdlib.h>
#include <string.h>

#include "lib/bus/wire.h"
#include "payload_types.h"

json_t *json_from_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_from_text(const char *text) {
    json_t *string = json_string(text);
    char *plain = string == NULL ? strdup(text) : NULL;
    if (plain != NULL) {
        for (char *letter = plain; *letter != '\0'; letter++) {
            *letter = (char)((unsigned char)*letter > INT8_MAX ? '?' : *letter);
        }
        string = json_string(plain);
        free(plain);
    }
    return string;
}

static json_t *from_bytes(const uint8_t *bytes, size_t size) {
    ef_buffer hex = {0};
    ef_buffer_add(&hex, "", 0);
    for (size_t i = 0; i < size; i++) {
        ef_buffer_print(&hex, "%02x", bytes[i]);
    }
    json_t *string = hex.failed ? NULL : json_string(hex.text);
    free(hex.text);
    return string;
}

static json_t *from_message(const ProtobufCMessage *message);

static json_t *from_enum(const ProtobufCEnumDescriptor *type, int number) {
    const ProtobufCEnumValue *value = protobuf_c_enum_descriptor_get_value(type, number);
    return value == NULL ? json_integer(number) : json_string(value->name);
}

/* Reads one value of a field, and moves `*place` past it. */
static json_t *from_value(const ProtobufCFieldDescriptor *field, const char **place) {
#define NEXT(type) (*place += sizeof(type), *(type const *)(*place - sizeof(type))) /* NOLINT */
    switch (field->type) {
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_SINT32:
    case PROTOBUF_C_TYPE_SFIXED32:
        return json_integer(NEXT(int32_t));
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_FIXED32:
        return json_integer(NEXT(uint32_t));
    case PROTOBUF_C_TYPE_FLOAT:
        return json_from_number(NEXT(float));
    case PROTOBUF_C_TYPE_DOUBLE:
        return json_from_number(NEXT(double));
    case PROTOBUF_C_TYPE_BOOL:
        return NEXT(protobuf_c_boolean) ? json_true() : json_false();
    case PROTOBUF_C_TYPE_ENUM:
        return from_enum(field->descriptor, NEXT(int));
    case PROTOBUF_C_TYPE_STRING:
        return json_from_text(NEXT(char *));
    case PROTOBUF_C_TYPE_MESSAGE:
        return from_message(NEXT(ProtobufCMessage *));
    case PROTOBUF_C_TYPE_BYTES: {
        ProtobufCBinaryData bytes = NEXT(ProtobufCBinaryData);
        return from_bytes(bytes.data, bytes.len);
    }
    default:
        return json_integer(NEXT(int64_t));
    }
#undef NEXT
}

static json_t *from_list(const ProtobufCFieldDescriptor *field, const char *base) {
    json_t *list = json_array();
    size_t count = *(const size_t *)(base + field->quantifier_offset);
    const char *place = *(const char *const *)(base + field->offset);
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, from_value(field, &place));
    }
    return list;
}

static json_t *from_message(const ProtobufCMessage *message) {
    if (message == NULL) {
        return json_null();
    }
    json_t *object = json_object();
    const char *base = (const char *)message;
    for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
        const char *place = base + field->offset;
        if (field->label == PROTOBUF_C_LABEL_REPEATED) {
            json_object_set_new(object, field->name, from_list(field, base));
        } else if ((field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF) == 0 ||
                   *(const uint32_t *)(base + field->quantifier_offset) == field->id) {
            json_object_set_new(object, field->name, from_value(field, &place));
        }
    }
    return object;
}

static const ProtobufCMessageDescriptor *built_in_type(const char *name) {
    static const ProtobufCMessageDescriptor *const known[] = {PAYLOAD_TYPES};
    for (size_t i = 0; i < EF_COUNT(known); i++) {
        if (strcmp(known[i]->name, name) == 0) {
            return known[i];
        }
    }
    return NULL;
}

bool payload_fits(const char *type, const uint8_t *bytes, size_t size) {
    const ProtobufCMessageDescriptor *known = built_in_type(type);
    ef_arena arena = {0};
    bool fits = known == NULL || ef_unpack_untrusted(&arena, known, bytes, size) != NULL;
    ef_arena_free(&arena);
    return fits;
}

json_t *json_from_payload(const char *type, const uint8_t *bytes, size_t size) {
    const ProtobufCMessageDescriptor *known = built_in_type(type);
    ef_arena arena = {0};
    const ProtobufCMessage *message =
        known == NULL ? NULL : ef_unpack_untrusted(&arena, known, bytes, size);
    json_t *value = message != NULL ? from_message(message)
                                    : json_pack("{s:o, s:o}", "type", json_from_text(type), "hex",
                                                from_bytes(bytes, size));
    ef_arena_free(&arena);
    return value;
}
