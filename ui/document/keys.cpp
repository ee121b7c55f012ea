#include "document/keys.h"

#include "common/text.h"

#include <QHash>
#include <cmath>

namespace {

void copyKeys(ms_scene *to, const ms_scene *from, std::initializer_list<const char *> keys) {
    for (const char *key : keys) {
        if (!ms_scene_has(from, key)) {
            ms_scene_remove(to, key);
        } else if (const char *text = ms_scene_text(from, key); *text) {
            ms_scene_set_text(to, key, text, nullptr);
        } else {
            const QList<double> values = sceneNumbers(from, key);
            ms_scene_set_numbers(to, key, values.data(), size_t(values.size()), nullptr);
        }
    }
}

Document::Changes changesOfObjectField(const QString &field) {
    static const QHash<QString, Document::Changes> fields = {
        {"position", Document::Objects},    {"rotation", Document::Objects},
        {"scale", Document::Objects},       {"visible", Document::Objects},
        {"hidden", Document::Objects},      {"material", Document::Materials},
        {"materials", Document::Materials}, {"shader", Document::Shader},
        {"weights", Document::Time}};
    return fields.value(field, Document::Models | Document::Objects | Document::Materials);
}

} // namespace

QString objectKey(size_t object, const QString &field) {
    const QString key = "objects/" + QString::number(object);
    return field.isEmpty() ? key : key + '/' + field;
}

Document::Changes changesOfKey(const QString &key) {
    static const QHash<QString, Document::Changes> roots = {
        {"camera", Document::Camera},     {"time", Document::Time},
        {"animation", Document::Time},    {"z_up", Document::Objects},
        {"lights", Document::Lights},     {"ambient", Document::Lights},
        {"background", Document::Lights}, {"environment", Document::Lights},
        {"exposure", Document::Lights},   {"environment_strength", Document::Lights},
        {"shader", Document::Shader},     {"compare_shader", Document::Shader},
        {"defines", Document::Shader},    {"bindings", Document::Shader},
        {"images", Document::Shader},     {"uniforms", Document::Uniforms},
        {"ranges", Document::Uniforms},   {"overlays", Document::Display},
        {"draw", Document::Display},      {"samples", Document::Display}};
    const QString root = key.section('/', 0, 0);
    return root == "objects" ? changesOfObjectField(key.section('/', 2, 2))
                             : roots.value(root, Document::Everything);
}

QList<double> sceneNumbers(const ms_scene *scene, const QString &key) {
    const Utf8 name(key);
    QList<double> values(qsizetype(ms_scene_numbers(scene, name, nullptr, 0)));
    ms_scene_numbers(scene, name, values.data(), size_t(values.size()));
    return values;
}

void copyViewing(ms_scene *to, const ms_scene *from, Document::Changes kinds) {
    if (kinds & Document::Camera) {
        copyKeys(to, from,
                 {"camera/eye", "camera/target", "camera/up", "camera/fov", "camera/orthographic"});
    }
    if (kinds & Document::Time) {
        copyKeys(to, from, {"time", "animation"});
    }
    if (kinds & Document::Shader) {
        copyKeys(to, from, {"shader", "compare_shader"});
    }
    if (kinds & Document::Display) {
        copyKeys(to, from,
                 {"samples",
                  "overlays/grid",
                  "overlays/axes",
                  "overlays/lights",
                  "overlays/wireframe",
                  "overlays/points",
                  "overlays/normals",
                  "overlays/tangents",
                  "overlays/bounds",
                  "overlays/numbers",
                  "overlays/backfaces",
                  "overlays/checker",
                  "overlays/skeleton",
                  "overlays/non_finite",
                  "overlays/color",
                  "overlays/color_component",
                  "overlays/color_range",
                  "overlays/watch/file",
                  "overlays/watch/line",
                  "overlays/watch/expression"});
    }
}

double sceneSize(const ms_scene *scene) {
    const ms_bounds bounds = ms_scene_bounds(scene);
    double side = 0;
    for (int axis = 0; bounds.valid && axis < 3; axis++) {
        side = std::max(side, bounds.max[axis] - bounds.min[axis]);
    }
    if (!std::isnormal(side)) {
        return 1;
    }
    const double unit = std::pow(10.0, std::floor(std::log10(side)));
    return std::ceil(side / unit) * unit;
}

void unpinCamera(ms_scene *scene) {
    for (const char *key : {"camera/eye", "camera/target", "camera/up"}) {
        ms_scene_remove(scene, key);
    }
}
