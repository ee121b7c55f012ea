// Small inputs whose pictures follow from a formula.
#pragma once

#include "support/fixture.h"

#include <QJsonDocument>
#include <QJsonObject>

// From -1 to 1 in X and Y, facing +Z: vertices 0 to 3 from the bottom left, counter-clockwise, and
// the faces 0 1 2 and 0 2 3.
inline const QByteArray squareObj = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvn 0 0 1\n"
                                    "f 1//1 2//1 3//1\nf 1//1 3//1 4//1\n";

// The square on black, half as tall as the picture, with a Kd of 0.5 under one white light from
// the front. `more` adds or replaces top-level keys.
inline QString squareScene(const Fixture &f, const QByteArray &more = {}) {
    f.write("square.obj", squareObj);
    QJsonObject scene = QJsonDocument::fromJson(R"({"meshscope": 1, "shader": "phong",
        "background": [0, 0, 0], "ambient": [0, 0, 0], "samples": 1,
        "camera": {"eye": [0, 0, 2], "target": [0, 0, 0], "fov": 90},
        "objects": [{"model": "square.obj",
                     "material": {"diffuse": [0.5, 0.5, 0.5], "specular": [0, 0, 0]}}],
        "lights": [{"type": "directional", "direction": [0, 0, -1], "diffuse": [1, 1, 1]}]})")
                            .object();
    const QJsonObject extra = QJsonDocument::fromJson('{' + more + '}').object();
    for (const QString &key : extra.keys()) {
        scene[key] = extra[key];
    }
    return f.write("square.scope.json", QJsonDocument(scene).toJson());
}

// Where squareScene shows the point (x, y, 0), in the viewport's logical pixels.
inline QPoint onSquare(Fixture &f, double x, double y) {
    const QRectF area = f.viewport()->rect();
    return (area.center() + QPointF(x, -y) * area.height() / 4).toPoint();
}

// The red channel in the middle of the picture.
inline int centreRed(Fixture &f) {
    const QImage picture = f.picture();
    return qRed(picture.pixel(picture.rect().center()));
}

inline uint64_t vertexCount(Fixture &f) {
    return ms_scene_totals(f.document().scene()).vertices;
}

inline QString sample(const QString &name) {
    return SOURCE_DIR "/samples/" + name;
}

#define COMPARE_NEAR(got, want, tolerance)                                                         \
    do {                                                                                           \
        const double got_ = (got), want_ = (want);                                                 \
        QVERIFY2(qAbs(got_ - want_) <= (tolerance),                                                \
                 qPrintable(QString("%1 is not %2").arg(got_).arg(want_)));                        \
    } while (false)
