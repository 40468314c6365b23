/* Payloads and other text as JSON, for people to read. */
#ifndef COORDINATOR_PAYLOAD_JSON_H
#define COORDINATOR_PAYLOAD_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* A payload of a built-in type as an object with every field; any other as its bytes in hex. */
json_t *json_from_payload(const char *type, const uint8_t *bytes, size_t size);

/* False if the type is a built-in one, and the bytes are not a message of it. */
bool payload_fits(const char *type, const uint8_t *bytes, size_t size);

/* Text from a peer, which may not be UTF-8. */
json_t *json_from_text(const char *text);

/* Null for what JSON cannot hold. */
json_t *json_from_number(double value);

#endif
