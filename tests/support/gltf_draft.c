#include "support/gltf_draft.h"

#include "support/meshes.h"

#include <stdio.h>

static void pad(text_buffer *buffer, char filler) {
    while (buffer->length % 4 != 0) {
        text_append_n(buffer, &filler, 1);
    }
}

size_t draft_view(gltf_draft *draft, const void *bytes, size_t size, const char *more) {
    text_append_format(&draft->views, "%s{'buffer':0,'byteOffset':%zu,'byteLength':%zu%s}",
                       draft->view_count > 0 ? "," : "", draft->bytes.length, size, more);
    text_append_n(&draft->bytes, bytes, size);
    pad(&draft->bytes, '\0');
    return draft->view_count++;
}

size_t draft_accessor(gltf_draft *draft, const char *members, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, members);
    vsnprintf(text, sizeof text, members, arguments);
    va_end(arguments);
    text_append_format(&draft->accessors, "%s{%s}", draft->accessor_count > 0 ? "," : "", text);
    return draft->accessor_count++;
}

size_t draft_floats(gltf_draft *draft, const char *type, const float *values, size_t count) {
    size_t side = type[0] == 'S' ? 1 : (size_t)(type[3] - '0');
    size_t view = draft_view(draft, values, count * sizeof *values, "");
    return draft_accessor(draft, "'bufferView':%zu,'componentType':%d,'type':'%s','count':%zu",
                          view, GLTF_F32, type, count / (type[0] == 'M' ? side * side : side));
}

size_t draft_triangle(gltf_draft *draft) {
    return DRAFT_FLOATS(draft, "VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0);
}

static void append_base64(text_buffer *out, const text_buffer *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->length; at += 3) {
        size_t count = size_min(3, bytes->length - at);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) {
            bits |= (uint32_t)(uint8_t)bytes->data[at + i] << (16 - 8 * i);
        }
        for (size_t i = 0; i < 4; i++) {
            text_append_n(out, i <= count ? &digits[bits >> (18 - 6 * i) & 63] : "=", 1);
        }
    }
}

static void append_chunk(text_buffer *file, const char type[4], const text_buffer *content) {
    uint32_t length = (uint32_t)content->length;
    text_append_n(file, (const char *)&length, sizeof length);
    text_append_n(file, type, 4);
    text_append_n(file, content->data, content->length);
}

static const char *write_glb(gltf_draft *draft, text_buffer *json) {
    pad(json, ' ');
    draft->binary_offset = 28 + json->length;
    const uint32_t header[] = {0x46546C67, 2,
                               (uint32_t)(draft->binary_offset + draft->bytes.length)};
    text_buffer file = {0};
    text_append_n(&file, (const char *)header, sizeof header);
    append_chunk(&file, "JSON", json);
    append_chunk(&file, "BIN", &draft->bytes);
    const char *path = scratch_bytes("draft.glb", file.data, file.length);
    free(file.data);
    return path;
}

const char *draft_write(gltf_draft *draft, const char *members) {
    text_buffer json = {0};
    text_append(&draft->bytes, "");
    text_append_format(&json, "{'asset':{'version':'2.0'},\n'buffers':[{'byteLength':%zu",
                       draft->bytes.length);
    if (draft->container == AS_DATA_URI) {
        text_append(&json, ",'uri':'data:application/octet-stream;base64,");
        append_base64(&json, &draft->bytes);
        text_append(&json, "'");
    } else if (draft->container == AS_TWO_FILES) {
        text_append(&json, ",'uri':'draft%20data.bin'");
        scratch_bytes("draft data.bin", draft->bytes.data, draft->bytes.length);
    }
    text_append_format(&json, "}],\n'bufferViews':[%s],\n'accessors':[%s],\n%s}",
                       draft->views.data ? draft->views.data : "",
                       draft->accessors.data ? draft->accessors.data : "", members);
    for (char *quote = strchr(json.data, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    const char *path = draft->container == AS_GLB ? write_glb(draft, &json)
                                                  : scratch_text("draft.gltf", json.data);
    free(json.data);
    free(draft->bytes.data);
    free(draft->views.data);
    free(draft->accessors.data);
    return path;
}

ms_model *draft_load(gltf_draft *draft, const char *members) {
    return loaded_model(draft_write(draft, members));
}
