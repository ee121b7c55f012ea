#include <meshscope/builder.h>
#include <meshscope/report.h>

bool ms_builder_print(const ms_builder *builder, const char *title, FILE *file, ms_error *error) {
    ms_model *model = ms_builder_model(builder, error);
    ms_dump_desc desc = {.title = title};
    bool ok = model && ms_model_dump(model, 0, NULL, &desc, file ? file : stderr, error);
    ms_model_release(model);
    return ok;
}
