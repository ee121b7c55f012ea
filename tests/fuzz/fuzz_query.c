/* An input is a filter on one line, then a term to sort by and to count. */
#include <meshscope/query.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *filter = strndup((const char *)data, size);
    ms_model *model = ms_model_load("builtin:quad", NULL, NULL);
    ms_table *table = model ? ms_model_vertex_table(model, 0, NULL, NULL) : NULL;
    if (!filter || !table) {
        abort();
    }
    char *term = filter + strcspn(filter, "\n");
    if (*term) {
        *term++ = '\0';
    }
    ms_query_desc desc = {.filter = filter, .sort = term, .descending = size % 2};
    ms_error error;
    ms_rows rows;
    if (ms_table_query(table, &desc, &rows, &error) != ms_table_query_check(table, &desc, NULL)) {
        abort();
    }
    ms_histogram histogram;
    ms_table_histogram(table, term, &desc, &histogram, &error);
    ms_rows_free(&rows);
    ms_table_release(table);
    ms_model_release(model);
    free(filter);
    return 0;
}
