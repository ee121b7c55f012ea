/* Loading models from text in a test, and comparing their tables with text. */
#ifndef MESHSCOPE_TESTS_READING_H
#define MESHSCOPE_TESTS_READING_H

#include "base/text.h"
#include "mesh/model.h"
#include "support/support.h"

/* Each fails the test if the model does not load. It lasts until the next is loaded. */
const ms_model *read_path(const char *path, const ms_load_desc *desc);
const ms_model *read_bytes(const char *name, const void *bytes, size_t size);
const ms_model *read_text(const char *name, const char *text);

/* Fails the test if it loads. Returns the error as a user sees it, without the file's folder. */
const char *refusal_of_path(const char *path, const ms_load_desc *desc);
const char *refusal_of(const char *name, const char *text);

/* Each fails the test if there is none. */
const ms_table *file_table(const ms_model *model, const char *name);
const column *file_column(const ms_model *model, const char *table, const char *name);
const ms_finding *warning_of(const ms_model *model, const char *code);

/* Values as text, such as "0 1 2, 0 2 3". Each result lasts until the next call. */
const char *file_cells(const ms_model *model, const char *table, const char *name);
const char *vertex_cells(const ms_model *model, size_t mesh_index, const char *name);
const char *primitive_cells(const ms_model *model, size_t mesh_index);
/* The line or offset of each row; one with an index out of range gets a "!". */
const char *row_places_of(const ms_model *model, const char *table);
/* The line or offset that each vertex or primitive came from. */
const char *item_places_of(const ms_model *model, size_t mesh_index, ms_subject subject);
/* Such as "POSITION f32x3 @0/16, COLOR_0 u8x3n @12/16", with a "*" for each mark. */
const char *layout_of(const ms_model *model, size_t mesh_index);

#endif
