// The control that suits a uniform's or a constant's type.
#pragma once

#include "common/editors.h"

#include <meshscope/shader.h>

// A slider whose ends can be typed.
class RangedSlider : public ValueEditor {
    Q_OBJECT

public:
    explicit RangedSlider(bool integer);

    Numbers values() const override { return m_slider->values(); }
    void setValues(const Numbers &values) override { m_slider->setValues(values); }
    void setRange(double from, double to);

signals:
    void rangeEdited(const Numbers &ends);

private:
    NumberSlider *m_slider;
    VectorRow *m_ends;
};

// A checkbox, slider, colour, vector or matrix.
ValueEditor *editorFor(const ms_variable &variable);
Numbers valuesOf(const ms_variable &variable);
