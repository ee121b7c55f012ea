#include "overlays.h"

#include "console.h"
#include "values.h"

#include <string.h>

static const struct overlay_switch {
    const char *name, *key;
} switches[] = {{"grid", "grid"},
                {"axes", "axes"},
                {"lights", "lights"},
                {"wireframe", "wireframe"},
                {"points", "points"},
                {"normals", "normals"},
                {"tangents", "tangents"},
                {"tangent-frames", "tangents"},
                {"bounds", "bounds"},
                {"numbers", "numbers"},
                {"vertex-numbers", "numbers"},
                {"backfaces", "backfaces"},
                {"back-faces", "backfaces"},
                {"checker", "checker"},
                {"uv-checker", "checker"},
                {"skeleton", "skeleton"},
                {"non-finite", "non_finite"}};

static const char *switch_key(const char *item) {
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (strcmp(item, switches[i].name) == 0 || strcmp(item, switches[i].key) == 0) {
            return switches[i].key;
        }
    }
    return NULL;
}

static bool is_coloring(const char *item) {
    char kind[NAME_SIZE];
    const char *subject = item;
    if (!take_item(&subject, ':', kind, sizeof kind) || !subject) {
        return strcmp(item, "watch") == 0;
    }
    return strcmp(kind, "joint") == 0 ? parse_whole(subject, &(uint64_t){0})
                                      : *subject && find_word("attribute|output", kind) >= 0;
}

exit_status overlays_check(const char *list) {
    while (list) {
        char item[NAME_SIZE];
        if (!take_item(&list, ',', item, sizeof item)) {
            return usage_error("--overlay: a name is too long");
        }
        if (strcmp(item, "none") != 0 && !switch_key(item) && !is_coloring(item)) {
            const char *names[COUNT_OF(switches) + 3] = {"attribute:NAME", "output:NAME",
                                                         "joint:N"};
            for (size_t i = 0; i < COUNT_OF(switches); i++) {
                names[i + 3] = switches[i].name;
            }
            return usage_error("--overlay: there is no overlay \"%s\"%s", item,
                               suggest(item, names, COUNT_OF(names)).text);
        }
    }
    return EXIT_DONE;
}

bool overlays_apply(const char *list, ms_scene *scene, ms_error *error) {
    char item[NAME_SIZE];
    bool applied = true;
    while (applied && list && take_item(&list, ',', item, sizeof item)) {
        if (switch_key(item)) {
            char key[NAME_SIZE];
            snprintf(key, sizeof key, "overlays/%s", switch_key(item));
            applied = ms_scene_set_number(scene, key, 1, error);
        } else if (is_coloring(item)) {
            applied = ms_scene_set_text(scene, "overlays/color", item, error);
        } else {
            ms_scene_remove(scene, "overlays");
        }
    }
    return applied;
}
