/* Attributes as a shader declares them. The C dump uses the same names and locations. */
#include "base/text.h"
#include "report/streams.h"

#include <meshscope/report.h>

enum { LONGEST_IDENTIFIER = 60 };

char *code_identifier(arena *owner, const char *prefix, const char *text) {
    char name[LONGEST_IDENTIFIER + 2];
    size_t length = (size_t)snprintf(name, LONGEST_IDENTIFIER, "%s", prefix);
    bool parted = length > 0;
    for (; *text && length < LONGEST_IDENTIFIER; text++) {
        if (!ascii_is_letter(*text) && !ascii_is_digit(*text)) {
            parted = length > 0;
            continue;
        }
        if (parted) {
            name[length++] = '_';
        }
        name[length++] = ascii_lower(*text);
        parted = false;
    }
    return arena_text_n(owner, name, length);
}

static bool is_taken(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* The prefix keeps them clear of keywords and macros. */
const char **column_identifiers(arena *owner, const column *columns, size_t count) {
    const char **names = ARENA_NEW(owner, const char *, count);
    for (size_t i = 0; names && i < count; i++) {
        const char *name = code_identifier(owner, "a", columns[i].info.name);
        while (name && is_taken(name, names, i)) {
            name = arena_format(owner, "%s_%zu", name, i);
        }
        if (!name) {
            return NULL;
        }
        names[i] = name;
    }
    return names;
}

bool column_is_integer_input(const ms_column_info *info) {
    /* Quantised geometry is stored as integers but meant as numbers. */
    static const char *const continuous[] = {"POSITION",  "NORMAL", "TANGENT",
                                             "TEXCOORD_", "COLOR_", "WEIGHTS_"};
    for (size_t i = 0; i < COUNT_OF(continuous); i++) {
        if (text_starts_with(info->name, continuous[i])) {
            return false;
        }
    }
    return !type_is_float(info->type) && !info->normalized;
}

static void put_declaration(writer *out, const ms_column_info *info, const char *name,
                            size_t location) {
    static const char *const scalars[] = {"float", "int", "uint"};
    static const char *const vectors[] = {"vec", "ivec", "uvec"};
    size_t kind = !column_is_integer_input(info) ? 0 : type_is_signed_integer(info->type) ? 1 : 2;
    put_format(out, "layout(location = %zu) in ", location);
    if (info->components == 1) {
        put_format(out, "%s %s", scalars[kind], name);
    } else {
        put_format(out, "%s%zu %s", vectors[kind], size_min((size_t)info->components, 4), name);
    }
    if (column_locations(info) > 1) {
        put_format(out, "[%zu]", column_locations(info));
    }
    char type[MS_NUMBER_SIZE];
    put(out, "; /* ");
    put_comment_text(out, info->name);
    put_format(out, ", %s */\n", ms_column_type_text(info, type));
}

static bool put_declarations(writer *out, const ms_model *model, const mesh *self, arena *scratch) {
    size_t count = self->info.attributes;
    column *columns = ARENA_NEW(scratch, column, count);
    for (size_t i = 0; columns && i < count; i++) {
        columns[i] = attribute_column(model, &self->attributes[i]);
    }
    const char **names = columns ? column_identifiers(scratch, columns, count) : NULL;
    for (size_t i = 0, location = 0; names && i < count; i++) {
        put_declaration(out, &columns[i].info, names[i], location);
        location += column_locations(&columns[i].info);
    }
    return names != NULL;
}

bool ms_model_print_glsl(const ms_model *model, size_t mesh_number, FILE *file, ms_error *error) {
    if (!report_has_mesh(model, mesh_number, error)) {
        return false;
    }
    writer out = {.file = file};
    arena *scratch = arena_create();
    bool printed = scratch && put_declarations(&out, model, &model->meshes[mesh_number], scratch);
    arena_release(scratch);
    return writer_finish(&out, error) && (printed || fail_memory(error));
}
