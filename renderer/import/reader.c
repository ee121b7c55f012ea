#include "import/reader.h"

#include "base/limits.h"

#include <inttypes.h>
#include <stdlib.h>

bool row_set_add(row_set *set, size_t row) {
    if (set->count > 0 && set->rows[set->count - 1] == row) {
        return true;
    }
    if (!ARRAY_RESERVE(set->rows, set->capacity, set->count + 1)) {
        return false;
    }
    set->rows[set->count++] = (uint32_t)row;
    return true;
}

void row_set_flag(const row_set *set, ms_table *table) {
    table->flagged_rows = set->rows;
    table->flagged_count = set->count;
    table->flagged_as = MS_ROW_OUT_OF_RANGE;
}

bool array_reserve_ahead(void *items, size_t *capacity, size_t needed, size_t expected,
                         size_t item_size) {
    return needed <= *capacity ||
           (expected > needed && array_reserve(items, capacity, expected, item_size)) ||
           array_reserve(items, capacity, needed, item_size);
}

void array_trim(void *items, size_t *capacity, size_t count, size_t item_size) {
    enum { WORTH_GIVING_BACK = 1 << 20 };
    if (count == 0 || (*capacity - count) * item_size < WORTH_GIVING_BACK) {
        return;
    }
    void *block;
    memcpy(&block, items, sizeof block);
    block = realloc(block, count * item_size);
    if (block) {
        memcpy(items, &block, sizeof block);
        *capacity = count;
    }
}

void *reader_state(import_job *job, size_t size, void (*cleanup)(void *state)) {
    void *state = arena_alloc(job->model->owner, 1, size);
    if (!state || !arena_defer(job->model->owner, cleanup, state)) {
        (void)fail_memory(job->error);
        return NULL;
    }
    return state;
}

bool reader_shape_model(import_job *job, size_t most_tables, size_t buffers, size_t meshes) {
    ms_model *model = job->model;
    model->tables = ARENA_NEW(model->owner, ms_table *, most_tables);
    model->buffers = ARENA_NEW(model->owner, buffer, buffers);
    model->meshes = ARENA_NEW(model->owner, mesh, meshes);
    if (!model->tables || !model->buffers || !model->meshes) {
        return fail_memory(job->error);
    }
    model->info.buffers = buffers;
    model->info.meshes = meshes;
    for (size_t i = 0; i < meshes; i++) {
        model->meshes[i].info = (ms_mesh_info){.name = "", .material = -1};
    }
    return true;
}

ms_table *reader_add_table(import_job *job, const char *name, size_t rows, size_t columns) {
    ms_model *model = job->model;
    ms_table *table = table_in_arena(model->owner, name, rows, columns);
    if (!table) {
        (void)fail_memory(job->error);
        return NULL;
    }
    model->tables[model->info.tables++] = table;
    return table;
}

void reader_skip_rows(ms_table *table) {
    table->rows_skipped = true;
    for (size_t i = 0; i < table->info.columns; i++) {
        table->columns[i] = (column){.info = table->columns[i].info};
    }
}

bool reader_mark(import_job *job, const char **mark, const char *addition) {
    const char *joined =
        *mark ? arena_format(job->model->owner, "%s; %s", *mark, addition) : addition;
    if (!joined) {
        return fail_memory(job->error);
    }
    *mark = joined;
    return true;
}

bool reader_check_counts(import_job *job, ms_place place, uint64_t vertices, uint64_t indices) {
    if (vertices > LIMIT_VERTICES) {
        return fail_at(job->error, MS_ERROR_LIMIT, job->path, place,
                       "%" PRIu64 " vertices are more than the limit of %" PRIu32, vertices,
                       LIMIT_VERTICES);
    }
    return indices <= LIMIT_INDICES ||
           fail_at(job->error, MS_ERROR_LIMIT, job->path, place,
                   "%" PRIu64 " indices are more than the limit of %" PRIu32, indices,
                   LIMIT_INDICES);
}
