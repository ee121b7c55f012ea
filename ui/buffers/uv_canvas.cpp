#include "buffers/uv_canvas.h"

#include "common/text.h"
#include "common/theme.h"

#include <QKeyEvent>
#include <QPainter>
#include <QtMath>

namespace {

constexpr double pickRadius = 5;
constexpr int thumbnailSide = 768;

// The canvas is dark in either palette, so that one set of colours shows on any texture.
QList<QRgb> layerColors() {
    QList<QRgb> colors(256);
    for (int bits = 0; bits < colors.size(); bits++) {
        colors[bits] = bits & MS_UV_SELECTED_VERTEX ? qRgb(255, 220, 60)
                       : bits & MS_UV_SELECTED_EDGE ? qRgb(255, 150, 20)
                       : bits & MS_UV_SELECTED_FACE ? qRgba(255, 150, 20, 120)
                       : bits & MS_UV_MIRRORED_EDGE ? qRgb(255, 110, 150)
                       : bits & MS_UV_EDGE          ? qRgb(225, 240, 255)
                                                    : 0;
    }
    return colors;
}

QImage imageOf(const ms_pixels &pixels) {
    const QImage borrowed(static_cast<const uchar *>(pixels.rgba), pixels.width, pixels.height,
                          pixels.type == MS_F32 ? QImage::Format_RGBA32FPx4
                                                : QImage::Format_RGBA8888);
    return borrowed.convertToFormat(QImage::Format_ARGB32_Premultiplied);
}

// Adds `item`, or takes it away if it is there.
void toggle(Rows &rows, uint32_t item) {
    const auto at = std::lower_bound(rows.begin(), rows.end(), item);
    if (at != rows.end() && *at == item) {
        rows.erase(at);
    } else {
        rows.insert(at, item);
    }
}

bool isViewKey(int key) {
    return (key >= Qt::Key_Left && key <= Qt::Key_Down) || key == Qt::Key_Plus ||
           key == Qt::Key_Equal || key == Qt::Key_Minus || key == Qt::Key_F;
}

} // namespace

ms_uv_desc UvCanvas::Subject::desc(const ms_progress &progress) const {
    return {mesh, attribute.constData(), texture ? &*texture : nullptr, progress};
}

UvCanvas::UvCanvas(Document &document, QWidget *parent) : QWidget(parent), m_document(document) {
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleName(tr("UV layout"));
    connect(&m_edgeJob, &Job::runningChanged, this, [this](bool running) {
        if (!running && m_viewMoved) {
            viewChanged();
        }
    });
}

void UvCanvas::setSubject(const Subject &subject, const QString &placeholder) {
    const bool otherImage = subject.image.get() != m_subject.image.get();
    const bool otherMesh = subject.model.get() != m_subject.model.get() ||
                           subject.mesh != m_subject.mesh ||
                           subject.attribute != m_subject.attribute;
    m_fitted |= subject.mesh != m_subject.mesh || !m_subject.model ||
                (subject.model && qstrcmp(ms_model_describe(subject.model)->input,
                                          ms_model_describe(m_subject.model)->input) != 0);
    m_subject = subject;
    m_placeholder = placeholder;
    if (otherImage) {
        loadImage();
    }
    if (otherMesh || otherImage) {
        m_edges = m_selected = {};
        m_viewMoved = false;
        m_edgeJob.cancel();
        m_pickJob.cancel();
        measure();
    }
    showSelection();
    update();
}

void UvCanvas::loadImage() {
    m_image = m_thumbnail = {};
    m_imageJob.start([this, image = m_subject.image](const ms_progress &) -> Job::Finish {
        const ms_pixels *pixels = image ? ms_image_pixels(image, nullptr) : nullptr;
        const QImage full = pixels ? imageOf(*pixels) : QImage();
        const QImage small = std::max(full.width(), full.height()) > thumbnailSide
                                 ? full.scaled(thumbnailSide, thumbnailSide, Qt::KeepAspectRatio,
                                               Qt::SmoothTransformation)
                                 : full;
        return [this, full, small] {
            m_image = full;
            m_thumbnail = small;
            m_fitted ? fit() : viewChanged();
        };
    });
}

void UvCanvas::measure() {
    if (!m_subject.model) {
        m_boundsJob.cancel();
        return;
    }
    m_boundsJob.start([this, subject = m_subject](const ms_progress &progress) -> Job::Finish {
        const ms_uv_desc desc = subject.desc(progress);
        ms_bounds bounds{};
        ms_uv_bounds(subject.model, &desc, &bounds, nullptr);
        return [this, bounds] {
            // A stray coordinate should not shrink the image to a dot.
            constexpr double reach = 64;
            m_bounds = QRectF(QPointF(std::clamp(bounds.min[0], -reach, 0.0),
                                      std::clamp(bounds.min[1], -reach, 0.0)),
                              QPointF(std::clamp(bounds.max[0], 1.0, reach),
                                      std::clamp(bounds.max[1], 1.0, reach)));
            m_fitted ? fit() : viewChanged();
        };
    });
}

// The image's size in points.
QSizeF UvCanvas::unit() const {
    const double aspect =
        m_image.isNull() ? 1 : static_cast<double>(m_image.width()) / m_image.height();
    return {m_scale * std::clamp(aspect, 0.25, 4.0), m_scale};
}

QPointF UvCanvas::widgetPoint(QPointF place) const {
    const QPointF from = place - m_centre;
    return QRectF(rect()).center() + QPointF(from.x() * unit().width(), from.y() * unit().height());
}

QPointF UvCanvas::placeAt(QPointF point) const {
    const QPointF from = point - QRectF(rect()).center();
    return m_centre + QPointF(from.x() / unit().width(), from.y() / unit().height());
}

ms_uv_view UvCanvas::view(double pixelsPerPoint) const {
    const QPointF origin = placeAt({0, 0});
    return {qCeil(width() * pixelsPerPoint),
            qCeil(height() * pixelsPerPoint),
            {origin.x(), origin.y()},
            {1 / (unit().width() * pixelsPerPoint), 1 / (unit().height() * pixelsPerPoint)}};
}

void UvCanvas::fit() {
    constexpr int margin = 16;
    m_fitted = true;
    m_centre = m_bounds.center();
    m_scale *=
        std::min(std::max(width() - margin, margin) / (m_bounds.width() * unit().width()),
                 std::max(height() - margin, margin) / (m_bounds.height() * unit().height()));
    viewChanged();
}

void UvCanvas::zoom(double factor, QPointF around) {
    const QPointF place = placeAt(around);
    m_scale = std::clamp(m_scale * factor, 1e-3, 1e7);
    pan(around - widgetPoint(place));
}

void UvCanvas::pan(QPointF points) {
    m_centre -= QPointF(points.x() / unit().width(), points.y() / unit().height());
    m_fitted = false;
    viewChanged();
}

// A drawing in progress may finish, so that something follows a long drag.
void UvCanvas::viewChanged() {
    m_viewMoved = m_edgeJob.isRunning();
    if (!m_viewMoved && m_subject.model && !size().isEmpty()) {
        drawLayer(m_edgeJob, m_edges, nullptr);
        drawLayer(m_selectionJob, m_selected, m_selection);
    }
    update();
}

void UvCanvas::showSelection() {
    m_selection = std::make_shared<const Selection>(m_document.selection());
    if (m_subject.model && !size().isEmpty()) {
        drawLayer(m_selectionJob, m_selected, m_selection);
    }
}

void UvCanvas::drawLayer(Job &job, Layer &layer,
                         const std::shared_ptr<const Selection> &selection) {
    // Edges are drawn at twice the size, which smooths them. A selection stays bold.
    const double ratio = selection ? 1 : std::max(devicePixelRatioF(), 2.0);
    job.start([this, &layer, selection, subject = m_subject, picture = view(ratio),
               shown = size() * devicePixelRatioF()](const ms_progress &progress) -> Job::Finish {
        QImage bits(picture.width, picture.height, QImage::Format_Indexed8);
        bits.setColorTable(layerColors());
        bits.fill(0U);
        const ms_uv_desc desc = subject.desc(progress);
        ms_selection chosen{};
        if (selection) {
            chosen = {{},
                      selection->vertices.data(),
                      selection->primitives.data(),
                      selection->vertices.size(),
                      selection->primitives.size()};
        }
        if (bits.isNull() ||
            !ms_uv_draw(subject.model, &desc, &picture, selection ? &chosen : nullptr, bits.bits(),
                        static_cast<size_t>(bits.bytesPerLine()), nullptr)) {
            return nullptr;
        }
        const Layer drawn{bits.convertToFormat(QImage::Format_ARGB32_Premultiplied)
                              .scaled(shown, Qt::IgnoreAspectRatio, Qt::SmoothTransformation),
                          {picture.origin[0], picture.origin[1], picture.step[0] * picture.width,
                           picture.step[1] * picture.height}};
        return [this, &layer, drawn] {
            layer = drawn;
            update();
        };
    });
}

void UvCanvas::pick(QPointF point, bool add) {
    m_pickJob.start([this, point, add, subject = m_subject,
                     picture = view(1)](const ms_progress &progress) -> Job::Finish {
        const ms_uv_desc desc = subject.desc(progress);
        ms_uv_hit hit{};
        ms_uv_pick(subject.model, &desc, &picture, point.x(), point.y(), pickRadius, &hit, nullptr);
        return [this, hit, add] {
            Selection selection = add ? m_document.selection() : Selection();
            if (hit.has_vertex) {
                toggle(selection.vertices, hit.vertex);
            } else if (hit.has_primitive) {
                toggle(selection.primitives, hit.primitive);
                selection =
                    primitiveSelection(m_subject.model, m_subject.mesh, selection.primitives);
            }
            m_document.select(m_document.part(), std::move(selection));
        };
    });
}

// Beyond its own square the image shows fainter, where the sampler repeats it.
void UvCanvas::paintImage(QPainter &painter) const {
    const QRectF square(widgetPoint({0, 0}), widgetPoint({1, 1}));
    const QRectF visible = square & QRectF(rect());
    painter.fillRect(visible, QColor(62, 65, 72));
    if (!m_image.isNull()) {
        const QImage &image =
            square.width() * devicePixelRatioF() > m_thumbnail.width() ? m_image : m_thumbnail;
        const QTransform toWidget(square.width() / image.width(), 0, 0,
                                  square.height() / image.height(), square.left(), square.top());
        painter.setRenderHint(QPainter::SmoothPixmapTransform, toWidget.m11() < 3);
        const ms_wrap *wrap = m_subject.texture->wrap;
        if (wrap[0] == MS_WRAP_REPEAT && wrap[1] == MS_WRAP_REPEAT) {
            QBrush tiles(image);
            tiles.setTransform(toWidget);
            painter.setOpacity(0.22);
            painter.fillRect(rect(), tiles);
        }
        painter.setOpacity(0.62);
        if (!visible.isEmpty()) {
            painter.drawImage(visible, image, toWidget.inverted().mapRect(visible));
        }
        painter.setOpacity(1);
    }
    painter.setPen(QColor(130, 135, 145));
    painter.drawRect(square & QRectF(rect()).adjusted(-2, -2, 2, 2));
}

void UvCanvas::paintEvent(QPaintEvent * /*event*/) {
    QPainter painter(this);
    if (!m_subject.model) {
        painter.setPen(theme::dimColor());
        painter.drawText(rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         m_placeholder);
        return;
    }
    painter.fillRect(rect(), QColor(34, 36, 40));
    paintImage(painter);
    for (const Layer *layer : {&m_edges, &m_selected}) {
        const QRectF target(widgetPoint(layer->places.topLeft()),
                            widgetPoint(layer->places.bottomRight()));
        if (!layer->pixels.isNull() && target.width() < 64.0 * width()) {
            painter.drawImage(target, layer->pixels);
        }
    }
}

void UvCanvas::resizeEvent(QResizeEvent * /*event*/) {
    m_fitted ? fit() : viewChanged();
}

void UvCanvas::wheelEvent(QWheelEvent *event) {
    zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
}

void UvCanvas::mousePressEvent(QMouseEvent *event) {
    m_pressed = event->position();
    m_panned = false;
}

void UvCanvas::mouseMoveEvent(QMouseEvent *event) {
    if (!m_subject.model) {
        return;
    }
    const QPointF moved = event->position() - m_pressed;
    if (event->buttons() && (m_panned || moved.manhattanLength() > 3)) {
        m_panned = true;
        m_pressed = event->position();
        pan(moved);
    }
    const ms_uv_view picture = view(1);
    double uv[2];
    ms_uv_at(m_subject.model, &picture, event->position().x(), event->position().y(), uv);
    emit hovered(QString("u %1   v %2").arg(numberText(uv[0], 4), numberText(uv[1], 4)));
}

void UvCanvas::mouseReleaseEvent(QMouseEvent *event) {
    if (m_subject.model && !m_panned && event->button() == Qt::LeftButton) {
        pick(event->position(),
             event->modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier));
    }
}

bool UvCanvas::event(QEvent *event) {
    if (event->type() == QEvent::ShortcutOverride) {
        const auto *key = static_cast<QKeyEvent *>(event);
        if (isViewKey(key->key()) && !key->modifiers().testFlag(Qt::ControlModifier)) {
            event->accept();
            return true;
        }
    }
    if (event->type() == QEvent::Leave) {
        emit hovered({});
    }
    return QWidget::event(event);
}

void UvCanvas::keyPressEvent(QKeyEvent *event) {
    constexpr int step = 24;
    const int key = event->key();
    if (!isViewKey(key)) {
        event->ignore();
    } else if (key == Qt::Key_F) {
        fit();
    } else if (key >= Qt::Key_Left) {
        pan(QPointF((key == Qt::Key_Left) - (key == Qt::Key_Right),
                    (key == Qt::Key_Up) - (key == Qt::Key_Down)) *
            step);
    } else {
        zoom(key == Qt::Key_Minus ? 0.8 : 1.25, QRectF(rect()).center());
    }
}
