// An image that can be zoomed, panned and pointed at.
#pragma once

#include <QImage>
#include <QWidget>

class ImageCanvas : public QWidget {
    Q_OBJECT

public:
    ImageCanvas();

    // The view stays, so that another mip level covers the same part of the screen.
    void setImage(const QImage &image);
    void fit();

signals:
    // From the top left; it may be outside the image.
    void pointed(QPoint texel);

protected:
    void paintEvent(QPaintEvent *event) override;
    void wheelEvent(QWheelEvent *event) override;
    void mousePressEvent(QMouseEvent *event) override;
    void mouseMoveEvent(QMouseEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;

private:
    QRectF imageRect() const;
    QRectF texelRect() const;
    void zoom(double factor, QPointF about);
    void point(QPoint texel);

    QImage m_image;
    double m_zoom = 1;
    QPointF m_pan, m_last;
    QPoint m_texel{-1, -1};
};
