/* C source: a struct and an array for each stream, the indices, and the GL calls that use them. */
#include "base/text.h"
#include "mesh/primitives.h"
#include "report/dump.h"
#include "report/streams.h"

enum { NUMBERS_PER_LINE = 12 };

static const struct type_spelling {
    const char *c, *gl;
} spellings[] = {
    [MS_I8] = {"int8_t", "GL_BYTE"},          [MS_U8] = {"uint8_t", "GL_UNSIGNED_BYTE"},
    [MS_I16] = {"int16_t", "GL_SHORT"},       [MS_U16] = {"uint16_t", "GL_UNSIGNED_SHORT"},
    [MS_I32] = {"int32_t", "GL_INT"},         [MS_U32] = {"uint32_t", "GL_UNSIGNED_INT"},
    [MS_F16] = {"uint16_t", "GL_HALF_FLOAT"}, [MS_F32] = {"float", "GL_FLOAT"},
    [MS_F64] = {"double", "GL_DOUBLE"}};

typedef struct c_source {
    const dump *dump;
    writer *out;
    const char *prefix;
    const char **names; /* of each column */
    column *shown;      /* each column, with the type that it is printed as */
    stream_list list;
    bool has_gl, has_indices;
} c_source;

/* A stream's struct. Members never overlap, though attributes may. */
typedef struct c_record {
    const c_source *source;
    const record_stream *stream;
    record_field *members;
    size_t count;
} c_record;

static void put_literal(writer *out, const column *values, size_t row, size_t component,
                        ms_number_style style) {
    ms_type type = shown_type(values, style);
    double value = column_value(values, row, component);
    if (type == MS_F16) {
        uint16_t bits;
        memcpy(&bits, column_cell(values, row) + component * sizeof bits, sizeof bits);
        put_format(out, "0x%04x", bits);
    } else if (!isfinite(value)) {
        put(out, signbit(value) ? "-" : "");
        put(out, isnan(value) ? "NAN" : "INFINITY");
    } else {
        char text[MS_NUMBER_SIZE];
        text[format_value(values, row, component, style, text)] = '\0';
        put(out, text);
        put(out, type_is_float(type) && !strpbrk(text, ".e") ? ".0" : "");
        put(out, type == MS_F32 ? "f" : "");
    }
}

static void put_member_value(writer *out, const c_record *record, const record_field *member,
                             size_t row) {
    const dump *source = record->source->dump;
    size_t count = (size_t)member->values.info.components;
    size_t present = member->number < 0 ? field_bytes_present(record->stream, member, row) : count;
    const column *values = member->number < 0 ? &member->values : &source->columns[member->number];
    put(out, count > 1 ? "{" : "");
    for (size_t i = 0; i < count; i++) {
        put(out, i > 0 ? ", " : "");
        if (i < present) {
            put_literal(out, values, row, i, source->desc->numbers);
        } else {
            put_char(out, '0');
        }
    }
    put(out, count > 1 ? "}" : "");
}

static void print_record(writer *out, const void *context, size_t position, size_t row) {
    (void)position;
    const c_record *record = context;
    put(out, "    {");
    for (size_t i = 0; i < record->count; i++) {
        put(out, i > 0 ? ", " : "");
        put_member_value(out, record, &record->members[i], row);
    }
    put(out, "},\n");
}

/* What an attribute has beyond an earlier one that it overlaps becomes plain bytes. */
static bool choose_members(c_record *record) {
    const record_stream *stream = record->stream;
    record->members = ARENA_NEW(record->source->dump->scratch, record_field, stream->field_count);
    size_t covered = 0;
    for (size_t i = 0; record->members && i < stream->field_count; i++) {
        record_field member = stream->fields[i];
        size_t end = member.offset + field_size(&member);
        if (end <= covered || field_size(&member) == 0) {
            continue;
        }
        if (member.offset < covered) {
            member.values.data += covered - member.offset;
            member.values.info =
                (ms_column_info){.type = MS_U8, .components = (int)(end - covered)};
            member.offset = covered;
            member.number = -1;
        }
        record->members[record->count++] = member;
        covered = end;
    }
    return record->members || fail_memory(record->source->dump->error);
}

static bool needs_packing(const c_record *record) {
    for (size_t i = 0; i < record->count; i++) {
        size_t alignment = type_size(record->members[i].values.info.type);
        if (record->members[i].offset % alignment || record->stream->stride % alignment) {
            return true;
        }
    }
    return false;
}

/* `stem` after the prefix, with the stream's number if there are several. */
static void put_stream_name(const c_source *self, const char *stem, size_t stream) {
    put_format(self->out, "%s_%s", self->prefix, stem);
    if (self->list.count > 1) {
        put_integer(self->out, (int64_t)stream);
    }
}

static void put_member(const c_source *self, const record_field *member) {
    const ms_column_info *info = &member->values.info;
    put_format(self->out, "    %s ", spellings[info->type].c);
    if (member->number < 0) {
        put_format(self->out, "pad%zu", member->offset);
    } else {
        put(self->out, self->names[member->number]);
    }
    if (info->components > 1) {
        put_format(self->out, "[%d]", info->components);
    }
    put_char(self->out, ';');
    if (member->number >= 0) {
        char type[MS_NUMBER_SIZE];
        put(self->out, " /* ");
        put_comment_text(self->out, info->name);
        put_format(self->out, ", %s, offset %zu */", ms_column_type_text(info, type),
                   member->offset);
    }
    put_char(self->out, '\n');
}

/* C has no empty array, so one without rows gets a zeroed element. */
static bool put_array_body(const c_source *self, const row_set *rows, row_printer *print,
                           const void *context) {
    if (rows->count == 0) {
        put(self->out, "[1] = {0};\n\n");
        return true;
    }
    put(self->out, "[] = {\n");
    bool printed = dump_rows(self->dump, rows, print, context);
    put(self->out, "};\n\n");
    return printed;
}

static bool put_stream(const c_source *self, size_t number) {
    c_record record = {.source = self, .stream = &self->list.streams[number]};
    if (!choose_members(&record)) {
        return false;
    }
    if (record.count == 0) {
        return true;
    }
    const char *type = self->has_gl ? "vertex" : "row";
    bool packed = needs_packing(&record);
    put(self->out, packed ? "#pragma pack(push, 1)\ntypedef struct {\n" : "typedef struct {\n");
    for (size_t i = 0; i < record.count; i++) {
        put_member(self, &record.members[i]);
    }
    put(self->out, "} ");
    put_stream_name(self, type, number);
    put_format(self->out, "; /* %zu bytes */\n%s\nconst ", record.stream->stride,
               packed ? "#pragma pack(pop)\n" : "");
    put_stream_name(self, type, number);
    put_char(self->out, ' ');
    put_stream_name(self, self->has_gl ? "vertices" : "rows", number);
    return put_array_body(self, &self->dump->rows, print_record, &record);
}

typedef struct c_list {
    const column *values;
    ms_number_style style;
} c_list;

static void print_list_length(writer *out, const void *context, size_t position, size_t row) {
    (void)position;
    put_format(out, "    %zu,\n", column_length(((const c_list *)context)->values, row));
}

static void print_list_values(writer *out, const void *context, size_t position, size_t row) {
    (void)position;
    const c_list *list = context;
    size_t length = column_length(list->values, row);
    for (size_t i = 0; i < length; i++) {
        put(out, i > 0 ? " " : "    ");
        put_literal(out, list->values, row, i, list->style);
        put(out, i + 1 < length ? "," : ",\n");
    }
}

/* A list column is two arrays: each row's length, and all the values. */
static bool put_list(const c_source *self, size_t number) {
    const row_set *rows = &self->dump->rows;
    c_list list = {&self->dump->columns[number], self->dump->desc->numbers};
    put_format(self->out, "const uint32_t %s_lengths_%s", self->prefix, self->names[number]);
    if (!put_array_body(self, rows, print_list_length, &list)) {
        return false;
    }
    bool empty = true;
    for (size_t i = 0; empty && i < rows->count; i++) {
        empty = column_length(list.values, row_at(rows, i)) == 0;
    }
    put_format(self->out, "const %s %s_values_%s", spellings[self->shown[number].info.type].c,
               self->prefix, self->names[number]);
    return put_array_body(self, empty ? &(row_set){0} : rows, print_list_values, &list);
}

typedef struct c_indices {
    index_view view;
    size_t printed;
} c_indices;

static void print_index(writer *out, const void *context, size_t position, size_t row) {
    const c_indices *indices = context;
    bool ends_line = (position + 1) % NUMBERS_PER_LINE == 0 || position + 1 == indices->printed;
    put(out, position % NUMBERS_PER_LINE == 0 ? "    " : " ");
    put_integer(out, index_at(&indices->view, row));
    put(out, ends_line ? ",\n" : ",");
}

static bool put_indices(const c_source *self, const row_set *rows) {
    c_indices indices = {mesh_indices(self->dump->model, self->dump->mesh), rows->count};
    ms_type type = indices.view.data ? indices.view.type : MS_U32;
    put_format(self->out, "enum { %s_index_count = %zu };\nconst %s %s_indices", self->prefix,
               rows->count, spellings[type].c, self->prefix);
    return put_array_body(self, rows, print_index, &indices);
}

static void put_attribute_calls(const c_source *self, size_t stream, const record_field *field) {
    const ms_column_info *info = &field->values.info;
    size_t location = 0;
    for (int i = 0; i < field->number; i++) {
        location += column_locations(&self->shown[i].info);
    }
    bool integer = column_is_integer_input(info);
    for (size_t first = 0; first < (size_t)info->components; first += 4, location++) {
        put_format(self->out, "    glEnableVertexAttribArray(%zu); /* %s */\n", location,
                   self->names[field->number]);
        put_format(
            self->out, "    glVertexAttrib%sPointer(%zu, %zu, %s, %s%zu, (const void *)%zu);\n",
            integer ? "I" : "", location, size_min((size_t)info->components - first, 4),
            spellings[info->type].gl,
            integer            ? ""
            : info->normalized ? "GL_TRUE, "
                               : "GL_FALSE, ",
            self->list.streams[stream].stride, field->offset + first * type_size(info->type));
    }
}

static void put_upload(const c_source *self) {
    writer *out = self->out;
    size_t buffers = self->list.count + self->has_indices;
    put_format(out,
               "enum { %s_buffer_count = %zu };\n\n"
               "/* Makes and fills the buffers, and returns a vertex array that uses them. */\n"
               "GLuint %s_upload(GLuint buffers[%s_buffer_count]) {\n"
               "    GLuint array;\n"
               "    glGenVertexArrays(1, &array);\n"
               "    glBindVertexArray(array);\n"
               "    glGenBuffers(%s_buffer_count, buffers);\n",
               self->prefix, buffers, self->prefix, self->prefix, self->prefix);
    for (size_t i = 0; i < self->list.count; i++) {
        const record_stream *stream = &self->list.streams[i];
        put_format(out, "\n    glBindBuffer(GL_ARRAY_BUFFER, buffers[%zu]);\n", i);
        put(out, "    glBufferData(GL_ARRAY_BUFFER, sizeof ");
        put_stream_name(self, "vertices", i);
        put(out, ", ");
        put_stream_name(self, "vertices", i);
        put(out, ", GL_STATIC_DRAW);\n");
        for (size_t k = 0; k < stream->field_count; k++) {
            if (stream->fields[k].number >= 0) {
                put_attribute_calls(self, i, &stream->fields[k]);
            }
        }
    }
    if (self->has_indices) {
        put_format(out,
                   "\n    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[%zu]);\n"
                   "    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof %s_indices, %s_indices, "
                   "GL_STATIC_DRAW);\n",
                   self->list.count, self->prefix, self->prefix);
    }
    put(out, "    return array;\n}\n");
}

static void put_quad_draws(const c_source *self) {
    ms_type type = self->dump->mesh->info.index_type;
    put_format(self->out,
               "    /* The core profile has no quads: each is drawn as a fan. */\n"
               "    for (GLint first = 0; first + 4 <= %s_%s_count; first += 4) {\n",
               self->prefix, self->has_indices ? "index" : "vertex");
    if (self->has_indices) {
        put_format(self->out,
                   "        glDrawElements(GL_TRIANGLE_FAN, 4, %s, "
                   "(const void *)((size_t)first * sizeof(%s)));\n",
                   spellings[type].gl, spellings[type].c);
    } else {
        put(self->out, "        glDrawArrays(GL_TRIANGLE_FAN, first, 4);\n");
    }
    put(self->out, "    }\n");
}

static void put_draw(const c_source *self) {
    static const char *const modes[] = {[MS_TRIANGLES] = "GL_TRIANGLES",
                                        [MS_TRIANGLE_STRIP] = "GL_TRIANGLE_STRIP",
                                        [MS_TRIANGLE_FAN] = "GL_TRIANGLE_FAN",
                                        [MS_POINTS] = "GL_POINTS",
                                        [MS_LINES] = "GL_LINES",
                                        [MS_LINE_STRIP] = "GL_LINE_STRIP",
                                        [MS_LINE_LOOP] = "GL_LINE_LOOP"};
    const ms_mesh_info *info = &self->dump->mesh->info;
    writer *out = self->out;
    put_format(out, "\nvoid %s_draw(GLuint array) {\n    glBindVertexArray(array);\n",
               self->prefix);
    if (info->restarts) {
        put_format(out, "    glEnable(GL_PRIMITIVE_RESTART);\n    glPrimitiveRestartIndex(%uu);\n",
                   type_max(info->index_type));
    }
    if (info->topology == MS_QUADS) {
        put_quad_draws(self);
    } else if (self->has_indices) {
        put_format(out, "    glDrawElements(%s, %s_index_count, %s, NULL);\n",
                   modes[info->topology], self->prefix, spellings[info->index_type].gl);
    } else {
        put_format(out, "    glDrawArrays(%s, 0, %s_vertex_count);\n", modes[info->topology],
                   self->prefix);
    }
    put(out, info->restarts ? "    glDisable(GL_PRIMITIVE_RESTART);\n}\n" : "}\n");
}

static void put_comment(writer *out, const char *subject, const char *text) {
    put(out, "/* ");
    if (subject) {
        put_comment_text(out, subject);
        put(out, ": ");
    }
    put_comment_text(out, text);
    put(out, " */\n");
}

static void put_preamble(const c_source *self) {
    const dump *source = self->dump;
    if (source->desc->title && *source->desc->title) {
        put_comment(self->out, NULL, source->desc->title);
    }
    const char *name = source->mesh ? source->mesh->info.name : source->table->info.name;
    put_comment(self->out, name && *name ? name : NULL, "written by meshscope");
    dump_marks(source, put_comment);
    put(self->out, "#include <math.h>\n#include <stddef.h>\n#include <stdint.h>\n\n");
    if (self->has_gl) {
        put(self->out, "#ifndef GL_ARRAY_BUFFER /* include your own GL loader first, to use it */\n"
                       "#define GL_GLEXT_PROTOTYPES\n"
                       "#include <GL/glcorearb.h>\n"
                       "#endif\n\n");
    }
}

/* A title makes the prefix, so that several dumps can share a program. */
static const char *choose_prefix(const dump *source) {
    const char *title = source->desc->title ? source->desc->title : "";
    const char *prefix = code_identifier(source->scratch, "", title);
    if (prefix && !ascii_is_letter(*prefix)) {
        return code_identifier(source->scratch, source->mesh ? "mesh" : "table", title);
    }
    return prefix;
}

static bool prepare(c_source *self) {
    const dump *source = self->dump;
    self->prefix = choose_prefix(source);
    self->names = column_identifiers(source->scratch, source->columns, source->column_count);
    self->shown = ARENA_NEW(source->scratch, column, source->column_count);
    if (!self->prefix || !self->names || !self->shown) {
        return fail_memory(source->error);
    }
    bool as_uploaded = source->shows_buffers;
    for (size_t i = 0; i < source->column_count; i++) {
        self->shown[i] = source->columns[i];
        ms_column_info *info = &self->shown[i].info;
        ms_type type = shown_type(&source->columns[i], source->desc->numbers);
        if (type != info->type) {
            info->type = type;
            info->normalized = false;
            as_uploaded = false;
        }
    }
    return as_uploaded ? streams_of_mesh(source->model, source->mesh_number, source->scratch,
                                         &self->list, source->error)
                       : streams_of_columns(self->shown, source->column_count, source->scratch,
                                            &self->list, source->error);
}

bool dump_c(dump *source) {
    c_source self = {.dump = source, .out = source->out};
    self.has_gl = source->mesh && !source->desc->indices && source->column_count > 0;
    /* Indices mean nothing for a choice of the vertices. */
    bool is_whole_mesh = self.has_gl && dump_has_all_rows(source);
    self.has_indices = is_whole_mesh && source->mesh->info.index_type != MS_TYPE_NONE;
    if (!prepare(&self)) {
        return false;
    }
    put_preamble(&self);
    if (source->desc->indices) {
        return put_indices(&self, &source->rows);
    }
    put_format(self.out, "enum { %s_%s_count = %zu };\n\n", self.prefix,
               self.has_gl ? "vertex" : "row", source->rows.count);
    bool going = true;
    for (size_t i = 0; going && i < self.list.count; i++) {
        going = put_stream(&self, i);
    }
    for (size_t i = 0; going && i < source->column_count; i++) {
        going = source->columns[i].info.components > 0 || put_list(&self, i);
    }
    if (going && self.has_indices) {
        going = put_indices(&self, &(row_set){.count = source->mesh->info.indices});
    }
    if (going && self.has_gl) {
        put_upload(&self);
    }
    if (going && is_whole_mesh) {
        put_draw(&self);
    }
    return going;
}
