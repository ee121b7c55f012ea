#include "window/snapshot.h"

#include "common/text.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QImage>

namespace {

ImageRef takeSnapshot(Document &document) {
    ImageRef image;
    ms_error error{};
    const bool hasGl = document.withRenderer([&](ms_renderer *renderer, ms_view view) {
        view.selection = nullptr;
        view.selected_light = 0;
        image = ImageRef::adopt(ms_renderer_snapshot(renderer, document.scene(), &view, &error));
    });
    if (!image) {
        emit document.banner(MS_ERROR, hasGl ? errorText(error)
                                             : QObject::tr("A snapshot needs OpenGL 3.3."));
    }
    return image;
}

} // namespace

void saveSnapshot(Document &document, const QString &path) {
    const ImageRef image = takeSnapshot(document);
    ms_error error{};
    if (image && ms_image_save_png(image, Utf8(path), &error)) {
        emit document.status(QObject::tr("Saved %1").arg(path));
    } else if (image) {
        emit document.banner(MS_ERROR, errorText(error));
    }
}

void copySnapshot(Document &document) {
    const ImageRef image = takeSnapshot(document);
    if (const ms_pixels *pixels = image ? ms_image_pixels(image, nullptr) : nullptr) {
        const QImage view(static_cast<const uchar *>(pixels->rgba), pixels->width, pixels->height,
                          QImage::Format_RGBX8888);
        QGuiApplication::clipboard()->setImage(view.copy());
        emit document.status(QObject::tr("Copied the picture"));
    }
}
