// One line of plain text that takes whatever width is left. Its tooltip has the rest.
#pragma once

#include <QLabel>

class ElidedLabel : public QLabel {
    Q_OBJECT

public:
    explicit ElidedLabel(const QString &text = {}, QWidget *parent = nullptr);

    // With no colour, the text has its foreground role's.
    void say(const QString &text, const QColor &color = {});
    QSize minimumSizeHint() const override;

protected:
    void paintEvent(QPaintEvent *event) override;

private:
    QColor m_color;
};
