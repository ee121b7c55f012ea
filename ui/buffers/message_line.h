// A line of plain text that takes whatever width is left, and never asks for more.
#pragma once

#include "common/elided_label.h"

class MessageLine : public ElidedLabel {
public:
    explicit MessageLine(const QString &text = {}) {
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        setText(text);
    }

    // With no colour, the text has the palette's.
    void say(const QString &text, const QColor &color = {}) {
        QPalette colors;
        if (color.isValid()) {
            colors.setColor(foregroundRole(), color);
        }
        setPalette(colors);
        setText(text);
    }
};
