// A mesh's UV layout over an image, with zoom, pan and picking. The core draws the layout, on
// workers.
#pragma once

#include "buffers/table_source.h"

#include <QImage>
#include <QWidget>
#include <meshscope/uv.h>

class UvCanvas : public QWidget {
    Q_OBJECT

public:
    struct Subject {
        ModelRef model; // null: only the placeholder shows
        size_t mesh = 0;
        QByteArray attribute;
        std::optional<ms_texture> texture; // for its transform
        ImageRef image;

        ms_uv_desc desc(const ms_progress &progress) const;
    };

    explicit UvCanvas(Document &document, QWidget *parent = nullptr);

    void setSubject(const Subject &subject, const QString &placeholder);
    // Shows the image and all of the layout.
    void fit();
    void showSelection();
    // Where a place in the image is in the widget.
    QPointF widgetPoint(QPointF place) const;
    bool isDrawing() const {
        return m_edgeJob.isRunning() || m_selectionJob.isRunning() || m_boundsJob.isRunning();
    }
    QSize minimumSizeHint() const override { return {120, 100}; }

signals:
    void hovered(const QString &coordinates);

protected:
    bool event(QEvent *event) override;
    void paintEvent(QPaintEvent *event) override;
    void resizeEvent(QResizeEvent *event) override;
    void wheelEvent(QWheelEvent *event) override;
    void mousePressEvent(QMouseEvent *event) override;
    void mouseMoveEvent(QMouseEvent *event) override;
    void mouseReleaseEvent(QMouseEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;

private:
    // Shown stretched until one for the present view arrives.
    struct Layer {
        QImage pixels;
        QRectF places;
    };
    QSizeF unit() const;
    QPointF placeAt(QPointF point) const;
    ms_uv_view view(double pixelsPerPoint) const;
    void loadImage();
    void measure();
    void viewChanged();
    void zoom(double factor, QPointF around);
    void pan(QPointF points);
    void drawLayer(Job &job, Layer &layer, const std::shared_ptr<const Selection> &selection);
    void pick(QPointF point, bool add);
    void paintImage(QPainter &painter) const;

    Document &m_document;
    Subject m_subject;
    QString m_placeholder;
    QImage m_image, m_thumbnail;
    Layer m_edges, m_selected;
    std::shared_ptr<const Selection> m_selection;
    QRectF m_bounds{0, 0, 1, 1};
    QPointF m_centre{0.5, 0.5};
    double m_scale = 100; // points for the image's height
    bool m_fitted = true, m_panned = false, m_viewMoved = false;
    QPointF m_pressed;
    Job m_imageJob, m_boundsJob, m_edgeJob, m_selectionJob, m_pickJob;
};
