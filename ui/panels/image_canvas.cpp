#include "panels/image_canvas.h"

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

namespace {

constexpr double zoomPerNotch = 1.25, mostZoom = 2048;

QPixmap checker() {
    constexpr int square = 8;
    QPixmap tile(2 * square, 2 * square);
    tile.fill(QColor(0x999999));
    QPainter painter(&tile);
    painter.fillRect(0, 0, square, square, QColor(0x777777));
    painter.fillRect(square, square, square, square, QColor(0x777777));
    return tile;
}

} // namespace

ImageCanvas::ImageCanvas() {
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setCursor(Qt::CrossCursor);
    setMinimumSize(160, 120);
}

void ImageCanvas::setImage(const QImage &image) {
    m_image = image;
    m_texel = {-1, -1};
    update();
}

void ImageCanvas::fit() {
    m_zoom = 1;
    m_pan = {};
    update();
}

QRectF ImageCanvas::imageRect() const {
    QRectF placed({}, QSizeF(m_image.size()).scaled(size(), Qt::KeepAspectRatio) * m_zoom);
    placed.moveCenter(QRectF(rect()).center() + m_pan);
    return placed;
}

QRectF ImageCanvas::texelRect() const {
    const double side = imageRect().width() / m_image.width();
    return {imageRect().topLeft() + QPointF(m_texel) * side, QSizeF(side, side)};
}

void ImageCanvas::paintEvent(QPaintEvent *) {
    QPainter painter(this);
    painter.fillRect(rect(), palette().dark());
    if (m_image.isNull()) {
        return;
    }
    // Only the texels in view are drawn: the painter cannot place a hugely magnified whole.
    const QRectF whole = imageRect(), seen = whole & QRectF(rect());
    const double side = texelRect().width();
    const QRect source =
        QRectF((seen.topLeft() - whole.topLeft()) / side, seen.size() / side).toAlignedRect() &
        m_image.rect();
    painter.fillRect(seen, checker());
    painter.setRenderHint(QPainter::SmoothPixmapTransform, side < 1);
    painter.drawImage(
        QRectF(whole.topLeft() + QPointF(source.topLeft()) * side, QSizeF(source.size()) * side),
        m_image, source);
    if (m_image.valid(m_texel)) {
        painter.setPen(Qt::black);
        painter.drawRect(texelRect().adjusted(-2, -2, 1, 1));
        painter.setPen(Qt::white);
        painter.drawRect(texelRect().adjusted(-1, -1, 0, 0));
    }
}

void ImageCanvas::wheelEvent(QWheelEvent *event) {
    zoom(std::pow(zoomPerNotch, event->angleDelta().y() / 120.0), event->position());
}

void ImageCanvas::mousePressEvent(QMouseEvent *event) {
    m_last = event->position();
}

void ImageCanvas::mouseMoveEvent(QMouseEvent *event) {
    if (event->buttons()) {
        m_pan += event->position() - std::exchange(m_last, event->position());
    }
    const QPointF at = (event->position() - imageRect().topLeft()) / texelRect().width();
    point({int(std::floor(at.x())), int(std::floor(at.y()))});
}

void ImageCanvas::keyPressEvent(QKeyEvent *event) {
    const int key = event->key();
    const QPoint step((key == Qt::Key_Right) - (key == Qt::Key_Left),
                      (key == Qt::Key_Down) - (key == Qt::Key_Up));
    if (!step.isNull()) {
        const QPoint next = m_image.valid(m_texel)
                                ? m_texel + step * (event->modifiers() & Qt::ShiftModifier ? 16 : 1)
                                : m_image.rect().center();
        point({std::clamp(next.x(), 0, m_image.width() - 1),
               std::clamp(next.y(), 0, m_image.height() - 1)});
        if (!QRectF(rect()).contains(texelRect().center())) {
            m_pan += QRectF(rect()).center() - texelRect().center();
        }
    } else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
        zoom(key == Qt::Key_Minus ? 1 / zoomPerNotch : zoomPerNotch,
             (m_image.valid(m_texel) ? texelRect() : QRectF(rect())).center());
    } else {
        QWidget::keyPressEvent(event);
    }
}

void ImageCanvas::zoom(double factor, QPointF about) {
    const double zoomed = std::clamp(m_zoom * factor, 0.25, mostZoom);
    const QPointF offset = about - QRectF(rect()).center();
    m_pan = offset + (m_pan - offset) * (zoomed / m_zoom);
    m_zoom = zoomed;
    update();
}

void ImageCanvas::point(QPoint texel) {
    m_texel = texel;
    update();
    emit pointed(texel);
}
