// Controls for numbers. They print and read through the core, so the locale changes nothing.
#pragma once

#include <QLineEdit>

class QSlider;
class QToolButton;

using Numbers = QList<double>;

// A box for one number. Up and Down step it: ten times as far with Shift, a tenth with Ctrl.
class NumberBox : public QLineEdit {
    Q_OBJECT

public:
    explicit NumberBox(QWidget *parent = nullptr);

    double value() const { return m_value; }
    // Emits nothing, and leaves alone what the user is typing.
    void setValue(double value);
    void setLimits(double least, double most);
    void setStep(double step) { m_step = step; }
    void setInteger(bool integer);
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

signals:
    void edited(double value);

protected:
    bool event(QEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;

private:
    void accept(double value);
    void showValue();

    double m_value = 0, m_step = 0.1;
    double m_least = -qInf(), m_most = qInf();
    bool m_integer = false;
};

// A control whose value is a few numbers.
class ValueEditor : public QWidget {
    Q_OBJECT

public:
    using QWidget::QWidget;
    virtual Numbers values() const = 0;
    // Emits nothing.
    virtual void setValues(const Numbers &values) = 0;

signals:
    // The user changed it. A drag emits this at every step.
    void edited(const Numbers &values);
    void draggingChanged(bool dragging);
    // The user took back the whole drag, which is about to end.
    void dragCancelled();
};

// A slider with a number box, which also takes values beyond the slider's ends.
class NumberSlider : public ValueEditor {
    Q_OBJECT

public:
    NumberSlider(double from, double to, QWidget *parent = nullptr);

    Numbers values() const override { return {m_box->value()}; }
    void setValues(const Numbers &values) override;
    void setRange(double from, double to);
    // Above 1, the low end of the range gets more of the slider's length.
    void setCurve(double exponent);
    void setInteger(bool integer);
    QSlider *slider() const { return m_slider; }
    NumberBox *box() const { return m_box; }

private:
    double valueAt(int position) const;
    void placeHandle();

    QSlider *m_slider;
    NumberBox *m_box;
    double m_from = 0, m_to = 1, m_curve = 1;
    bool m_integer = false;
};

// Number boxes side by side.
class VectorRow : public ValueEditor {
    Q_OBJECT

public:
    explicit VectorRow(int count, QWidget *parent = nullptr);

    Numbers values() const override;
    void setValues(const Numbers &values) override;
    const QList<NumberBox *> &boxes() const { return m_boxes; }

private:
    QList<NumberBox *> m_boxes;
};

// Three numbers, a slider each.
class VectorSliders : public ValueEditor {
    Q_OBJECT

public:
    VectorSliders(double from, double to, const QStringList &names = {"X", "Y", "Z"});

    Numbers values() const override;
    void setValues(const Numbers &values) override;
    const QList<NumberSlider *> &sliders() const { return m_sliders; }

private:
    QList<NumberSlider *> m_sliders;
};

// A swatch and a box for each of 3 or 4 channels. The swatch opens a colour dialog, whose choice
// shows at once; the boxes also take values above 1.
class ColorButton : public ValueEditor {
    Q_OBJECT

public:
    explicit ColorButton(int channels = 3, QWidget *parent = nullptr);

    Numbers values() const override { return m_row->values(); }
    void setValues(const Numbers &values) override;
    const QList<NumberBox *> &boxes() const { return m_row->boxes(); }

private:
    QColor color() const;
    void choose();
    void paintSwatch();

    QToolButton *m_swatch;
    VectorRow *m_row;
};
