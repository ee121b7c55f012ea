#include "common/icons.h"

#include <QApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPainterPath>
#include <QPalette>

namespace {

// Each drawing fills a square of 16 units.
void line(QPainter &p, std::initializer_list<QPointF> points) {
    p.drawPolyline(points.begin(), int(points.size()));
}

void outline(QPainter &p, std::initializer_list<QPointF> points) {
    p.drawPolygon(points.begin(), int(points.size()));
}

void solid(QPainter &p, std::initializer_list<QPointF> points) {
    p.setBrush(p.pen().color());
    outline(p, points);
    p.setBrush(Qt::NoBrush);
}

void dots(QPainter &p, std::initializer_list<QPointF> centres, double radius) {
    p.setBrush(p.pen().color());
    for (const QPointF &centre : centres) {
        p.drawEllipse(centre, radius, radius);
    }
    p.setBrush(Qt::NoBrush);
}

void radial(QPainter &p, std::initializer_list<QPointF> points, int steps) {
    for (int i = 0; i < steps; i++) {
        line(p, points);
        p.translate(8, 8);
        p.rotate(360.0 / steps);
        p.translate(-8, -8);
    }
}

void backArrow(QPainter &p) {
    QPainterPath path({2.5, 6.5});
    path.lineTo(10, 6.5);
    path.cubicTo(14.7, 6.5, 14.7, 13.5, 10, 13.5);
    path.lineTo(6, 13.5);
    p.drawPath(path);
    line(p, {{6, 3}, {2.5, 6.5}, {6, 10}});
}

void draw(QPainter &p, Icon which) {
    switch (which) {
    case Icon::Open:
        line(p, {{13.5, 7.5}, {13.5, 4.5}, {7.5, 4.5}, {6, 2.5}, {1.5, 2.5}, {1.5, 13.5}});
        return outline(p, {{1.5, 13.5}, {4, 7.5}, {15, 7.5}, {12.5, 13.5}});
    case Icon::Save:
        outline(p, {{2.5, 2.5}, {11, 2.5}, {13.5, 5}, {13.5, 13.5}, {2.5, 13.5}});
        line(p, {{5.5, 2.5}, {5.5, 5.5}, {9.5, 5.5}});
        return line(p, {{4.5, 13.5}, {4.5, 8.5}, {11.5, 8.5}, {11.5, 13.5}});
    case Icon::Redo:
        p.translate(16, 0);
        p.scale(-1, 1);
        return backArrow(p);
    case Icon::Undo:
        return backArrow(p);
    case Icon::Frame:
        p.drawEllipse(QPointF(8, 8), 2.6, 2.6);
        return radial(p, {{1.5, 5}, {1.5, 1.5}, {5, 1.5}}, 4);
    case Icon::Snapshot:
        p.drawEllipse(QPointF(8, 8.8), 2.5, 2.5);
        return outline(p, {{1.5, 4.5},
                           {4.5, 4.5},
                           {6, 2.5},
                           {10, 2.5},
                           {11.5, 4.5},
                           {14.5, 4.5},
                           {14.5, 13.5},
                           {1.5, 13.5}});
    case Icon::Wireframe:
        outline(p, {{8, 1.8}, {14.8, 13.5}, {1.2, 13.5}});
        return outline(p, {{4.6, 7.6}, {11.4, 7.6}, {8, 13.5}});
    case Icon::Points:
        return dots(p, {{8, 3}, {2.5, 13}, {13.5, 13}, {5.2, 8}, {10.8, 8}, {8, 13}}, 0.8);
    case Icon::Normals:
        p.drawArc(QRectF(0, 9.5, 16, 16), 35 * 16, 110 * 16);
        line(p, {{8, 9.5}, {8, 2}});
        line(p, {{4.2, 10.4}, {1.3, 5}});
        return line(p, {{11.8, 10.4}, {14.7, 5}});
    case Icon::Grid:
        return radial(p, {{1.5, 5.5}, {14.5, 5.5}}, 4);
    case Icon::Light:
        p.drawEllipse(QPointF(8, 8), 2.7, 2.7);
        return radial(p, {{8, 1.2}, {8, 2.8}}, 8);
    case Icon::Orthographic:
        outline(p, {{1.5, 5.5}, {10.5, 5.5}, {10.5, 14.5}, {1.5, 14.5}});
        line(p, {{1.5, 5.5}, {5.5, 1.5}, {14.5, 1.5}, {14.5, 10.5}, {10.5, 14.5}});
        return line(p, {{10.5, 5.5}, {14.5, 1.5}});
    case Icon::Overlays:
        outline(p, {{8, 2}, {14.5, 5.5}, {8, 9}, {1.5, 5.5}});
        return line(p, {{1.5, 10}, {8, 13.5}, {14.5, 10}});
    case Icon::Play:
        return solid(p, {{4.5, 3}, {12.5, 8}, {4.5, 13}});
    case Icon::Pause:
        solid(p, {{4.5, 3.5}, {6, 3.5}, {6, 12.5}, {4.5, 12.5}});
        return solid(p, {{10, 3.5}, {11.5, 3.5}, {11.5, 12.5}, {10, 12.5}});
    case Icon::Add:
        return radial(p, {{8, 3}, {8, 8}}, 4);
    case Icon::Remove:
        return line(p, {{3, 8}, {13, 8}});
    case Icon::Close:
        return radial(p, {{4, 4}, {8, 8}}, 4);
    case Icon::Reset:
        p.drawArc(QRectF(2.8, 2.8, 10.4, 10.4), 150 * 16, -310 * 16);
        return line(p, {{2.6, 2.2}, {3, 5.8}, {6.6, 5.6}});
    case Icon::More:
        return dots(p, {{3, 8}, {8, 8}, {13, 8}}, 0.7);
    case Icon::Model:
        outline(p, {{8, 1.5}, {14, 4.7}, {14, 11.3}, {8, 14.5}, {2, 11.3}, {2, 4.7}});
        line(p, {{2, 4.7}, {8, 8}, {14, 4.7}});
        return line(p, {{8, 8}, {8, 14.5}});
    case Icon::Node:
        line(p, {{6.5, 2.5}, {6.5, 9.5}, {13.5, 9.5}});
        return line(p, {{6.5, 9.5}, {2.5, 13.5}});
    case Icon::Mesh:
        return outline(p, {{8, 3}, {13.5, 12.5}, {2.5, 12.5}});
    case Icon::Camera:
        p.drawRoundedRect(QRectF(1.5, 4.5, 9, 7), 1, 1);
        return outline(p, {{10.5, 8}, {14.5, 5}, {14.5, 11}});
    case Icon::Joint:
        dots(p, {{3.5, 12.5}}, 1);
        return outline(p, {{3.5, 12.5}, {4.5, 7.5}, {13, 3}, {8.5, 11.5}});
    }
}

// A triangle with a colour at each corner.
void drawLogo(QPainter &p) {
    p.setPen(Qt::NoPen);
    p.setBrush(QColor(0x23272e));
    p.drawRoundedRect(QRectF(0.5, 0.5, 15, 15), 3, 3);
    const QPointF top(8, 2.6), left(2.4, 12.6), right(13.6, 12.6);
    const QPointF a = (top + left) / 2, b = (top + right) / 2, c = (left + right) / 2;
    p.setBrush(QColor(0x5aa2f0));
    outline(p, {top, a, b});
    p.setBrush(QColor(0x5fcf80));
    outline(p, {a, left, c});
    p.setBrush(QColor(0xf0a050));
    outline(p, {b, c, right});
}

class DrawnIcon : public QIconEngine {
public:
    explicit DrawnIcon(std::function<void(QPainter &)> drawing) : m_drawing(std::move(drawing)) {}

    QIconEngine *clone() const override { return new DrawnIcon(m_drawing); }

    void paint(QPainter *painter, const QRect &rect, QIcon::Mode mode, QIcon::State) override {
        const QColor color = QApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active,
            mode == QIcon::Selected ? QPalette::HighlightedText : QPalette::ButtonText);
        const double side = std::min(rect.width(), rect.height());
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->translate(QRectF(rect).center() - QPointF(side, side) / 2);
        painter->scale(side / 16, side / 16);
        painter->setPen(QPen(color, 1.15, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter->setBrush(Qt::NoBrush);
        m_drawing(*painter);
        painter->restore();
    }

    QPixmap pixmap(const QSize &size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

private:
    std::function<void(QPainter &)> m_drawing;
};

} // namespace

QIcon icon(Icon which) {
    return QIcon(new DrawnIcon([which](QPainter &painter) { draw(painter, which); }));
}

QIcon applicationIcon() {
    return QIcon(new DrawnIcon(drawLogo));
}
