#include "common/editors.h"

#include "common/text.h"

#include <QBoxLayout>
#include <QColorDialog>
#include <QKeyEvent>
#include <QLabel>
#include <QPainter>
#include <QScreen>
#include <QSlider>
#include <QToolButton>
#include <algorithm>
#include <cmath>

namespace {

constexpr int sliderPositions = 1000;
constexpr int shownDigits = 5;

// Rounds to a multiple of the power of ten below `grain`, so that a drag gives 0.35, not 0.3499.
double tidy(double value, double grain) {
    if (!(grain > 0) || !std::isfinite(grain)) {
        return value;
    }
    const double scale = std::pow(10.0, -std::floor(std::log10(grain)));
    return std::round(value * scale) / scale + 0.0;
}

// Scrolling a panel must not change the sliders that pass under the pointer.
class Slider : public QSlider {
public:
    explicit Slider(QWidget *parent) : QSlider(Qt::Horizontal, parent) {
        setFocusPolicy(Qt::StrongFocus);
    }

protected:
    // A panel may replace it in the middle of a drag, which must end all the same.
    void hideEvent(QHideEvent *) override { setSliderDown(false); }

    void wheelEvent(QWheelEvent *event) override {
        if (hasFocus()) {
            QSlider::wheelEvent(event);
        } else {
            event->ignore();
        }
    }
};

class Swatch : public QToolButton {
public:
    explicit Swatch(QWidget *parent) : QToolButton(parent) {
        setFixedWidth(30);
        setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Ignored);
    }

protected:
    void paintEvent(QPaintEvent *event) override {
        QToolButton::paintEvent(event);
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setOpacity(isEnabled() ? 1 : 0.35);
        painter.setPen(QColor(0, 0, 0, 70));
        painter.setBrush(property("color").value<QColor>());
        painter.drawRoundedRect(QRectF(rect()).adjusted(3.5, 3.5, -3.5, -3.5), 2, 2);
    }
};

QHBoxLayout *tightRow(QWidget *parent, int spacing) {
    auto *layout = new QHBoxLayout(parent);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(spacing);
    return layout;
}

} // namespace

NumberBox::NumberBox(QWidget *parent) : QLineEdit(parent) {
    setAlignment(Qt::AlignRight);
    showValue();
    connect(this, &QLineEdit::editingFinished, this, [this] {
        double typed = 0;
        if (isModified() && ms_number_parse(Utf8(text().trimmed()), &typed) &&
            std::isfinite(typed)) {
            accept(typed);
        } else {
            showValue();
        }
    });
}

void NumberBox::setValue(double value) {
    m_value = value;
    if (!(hasFocus() && isModified())) {
        showValue();
    }
}

void NumberBox::setLimits(double least, double most) {
    m_least = least;
    m_most = most;
}

void NumberBox::setInteger(bool integer) {
    m_integer = integer;
    m_step = integer ? 1 : m_step;
    showValue();
}

QSize NumberBox::sizeHint() const {
    return {fontMetrics().horizontalAdvance("-0.0000") + 10, QLineEdit::sizeHint().height()};
}

QSize NumberBox::minimumSizeHint() const {
    return {fontMetrics().horizontalAdvance("0.00") + 10, QLineEdit::sizeHint().height()};
}

bool NumberBox::event(QEvent *event) {
    // With nothing typed, Undo means the scene's, not the box's.
    if (event->type() == QEvent::ShortcutOverride && !isModified()) {
        const auto *key = static_cast<QKeyEvent *>(event);
        if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) {
            event->ignore();
            return false;
        }
    }
    const bool result = QLineEdit::event(event);
    if (event->type() == QEvent::Resize && !isModified()) {
        showValue();
    }
    return result;
}

void NumberBox::keyPressEvent(QKeyEvent *event) {
    const bool up = event->key() == Qt::Key_Up;
    if ((up || event->key() == Qt::Key_Down) && !isReadOnly()) {
        double step = m_step;
        if (event->modifiers() & Qt::ShiftModifier) {
            step *= 10;
        } else if (event->modifiers() & Qt::ControlModifier && !m_integer) {
            step /= 10;
        }
        accept(tidy(m_value + (up ? step : -step), step / 1000));
    } else if (event->key() == Qt::Key_Escape && isModified()) {
        showValue();
    } else {
        QLineEdit::keyPressEvent(event);
    }
}

void NumberBox::accept(double value) {
    value = std::clamp(m_integer ? std::round(value) : value, m_least, m_most);
    const bool differs = value != m_value;
    m_value = value;
    showValue();
    if (differs) {
        emit edited(value);
    }
}

// Shows as many digits as fit, and all of them in the tooltip.
void NumberBox::showValue() {
    const QString exact = numberText(m_value, 0, MS_F64);
    const int room = std::max(width(), minimumSizeHint().width()) - 9;
    const auto fits = [&](const QString &text) {
        return fontMetrics().horizontalAdvance(text) <= room;
    };
    QString shown =
        m_integer || std::abs(m_value) >= 1e4 ? exact : numberText(m_value, shownDigits);
    for (int digits = shownDigits + 2; !m_integer && !fits(shown) && digits >= 2; digits--) {
        const QString shorter = numberText(m_value, digits);
        shown = shorter.size() < shown.size() ? shorter : shown;
    }
    if (shown != text() || isModified()) {
        setText(shown);
        setCursorPosition(0);
    }
    setToolTip(shown == exact && fits(shown) ? QString() : exact);
}

NumberSlider::NumberSlider(double from, double to, QWidget *parent)
    : ValueEditor(parent), m_slider(new Slider(this)), m_box(new NumberBox(this)) {
    m_slider->setMinimumWidth(48);
    m_box->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    QHBoxLayout *layout = tightRow(this, 6);
    layout->addWidget(m_slider, 1);
    layout->addWidget(m_box);
    setFocusProxy(m_slider);
    setRange(from, to);

    connect(m_slider, &QSlider::valueChanged, this, [this](int position) {
        m_box->setValue(valueAt(position));
        emit edited(values());
    });
    connect(m_slider, &QSlider::sliderPressed, this, [this] { emit draggingChanged(true); });
    connect(m_slider, &QSlider::sliderReleased, this, [this] { emit draggingChanged(false); });
    connect(m_box, &NumberBox::edited, this, [this] {
        placeHandle();
        emit edited(values());
    });
}

void NumberSlider::setValues(const Numbers &values) {
    m_box->setValue(values.value(0));
    placeHandle();
}

void NumberSlider::setRange(double from, double to) {
    m_from = from;
    m_to = to;
    const double span = std::abs(to - from);
    const bool countable = m_integer && span < sliderPositions;
    const int positions = countable ? std::max(1, static_cast<int>(span)) : sliderPositions;
    const QSignalBlocker blocker(m_slider);
    m_slider->setRange(0, positions);
    m_slider->setSingleStep(std::max(1, positions / 100));
    m_slider->setPageStep(std::max(1, positions / 10));
    m_box->setStep(m_integer || span == 0 ? 1 : tidy(span / 100, span / 100));
    placeHandle();
}

void NumberSlider::setCurve(double exponent) {
    m_curve = exponent;
    placeHandle();
}

void NumberSlider::setInteger(bool integer) {
    m_integer = integer;
    m_box->setInteger(integer);
    setRange(m_from, m_to);
}

double NumberSlider::valueAt(int position) const {
    const auto exact = [this](int at) {
        return m_from + (m_to - m_from) * std::pow(double(at) / m_slider->maximum(), m_curve);
    };
    const double value = exact(position);
    if (m_integer) {
        return std::round(value);
    }
    if (position == 0 || position == m_slider->maximum()) {
        return position == 0 ? m_from : m_to;
    }
    return tidy(value, std::abs(value - exact(position - 1)) * 1.001);
}

void NumberSlider::placeHandle() {
    if (m_slider->isSliderDown()) {
        return;
    }
    const double part = (m_box->value() - m_from) / (m_to - m_from);
    const double along = part > 0 ? std::pow(std::min(part, 1.0), 1 / m_curve) : 0;
    const QSignalBlocker blocker(m_slider);
    m_slider->setValue(qRound(along * m_slider->maximum()));
}

VectorRow::VectorRow(int count, QWidget *parent) : ValueEditor(parent) {
    QHBoxLayout *layout = tightRow(this, 2);
    for (int i = 0; i < count; i++) {
        auto *box = new NumberBox(this);
        m_boxes.append(box);
        layout->addWidget(box, 1);
        connect(box, &NumberBox::edited, this, [this] { emit edited(values()); });
    }
    setFocusProxy(m_boxes.value(0));
}

Numbers VectorRow::values() const {
    Numbers values;
    for (const NumberBox *box : m_boxes) {
        values.append(box->value());
    }
    return values;
}

void VectorRow::setValues(const Numbers &values) {
    for (qsizetype i = 0; i < m_boxes.size(); i++) {
        m_boxes[i]->setValue(values.value(i));
    }
}

VectorSliders::VectorSliders(double from, double to, const QStringList &names) {
    auto *layout = new QGridLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setHorizontalSpacing(4);
    layout->setVerticalSpacing(1);
    for (int axis = 0; axis < 3; axis++) {
        auto *slider = new NumberSlider(from, to, this);
        const QString &name = names[axis];
        slider->slider()->setAccessibleName(name);
        m_sliders.append(slider);
        layout->addWidget(plainLabel(name), axis, 0);
        layout->addWidget(slider, axis, 1);
        connect(slider, &ValueEditor::edited, this, [this] { emit edited(values()); });
        connect(slider, &ValueEditor::draggingChanged, this, &ValueEditor::draggingChanged);
    }
    setFocusProxy(m_sliders[0]);
}

Numbers VectorSliders::values() const {
    return m_sliders[0]->values() + m_sliders[1]->values() + m_sliders[2]->values();
}

void VectorSliders::setValues(const Numbers &values) {
    for (int axis = 0; axis < 3; axis++) {
        m_sliders[axis]->setValues({values.value(axis)});
    }
}

ColorButton::ColorButton(int channels, QWidget *parent)
    : ValueEditor(parent), m_swatch(new Swatch(this)), m_row(new VectorRow(channels, this)) {
    m_swatch->setToolTip(tr("Choose a colour"));
    m_swatch->setAccessibleName(m_swatch->toolTip());
    for (NumberBox *box : boxes()) {
        box->setStep(0.05);
    }
    QHBoxLayout *layout = tightRow(this, 2);
    layout->addWidget(m_swatch);
    layout->addWidget(m_row, 1);
    setFocusProxy(m_swatch);
    paintSwatch();
    connect(m_swatch, &QToolButton::clicked, this, &ColorButton::choose);
    connect(m_row, &ValueEditor::edited, this, [this](const Numbers &values) {
        paintSwatch();
        emit edited(values);
    });
}

void ColorButton::setValues(const Numbers &values) {
    m_row->setValues(values);
    paintSwatch();
}

QColor ColorButton::color() const {
    const Numbers channels = values();
    const auto unit = [&](int i) { return float(qBound(0.0, channels.value(i, 1), 1.0)); };
    return QColor::fromRgbF(unit(0), unit(1), unit(2), unit(3));
}

void ColorButton::choose() {
    auto *dialog = new QColorDialog(color(), this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setOption(QColorDialog::ShowAlphaChannel, boxes().size() > 3);
    const auto change = [this](const Numbers &values) {
        setValues(values);
        emit edited(values);
    };
    connect(dialog, &QColorDialog::currentColorChanged, this, [this, change](const QColor &color) {
        Numbers chosen;
        for (const float channel : {color.redF(), color.greenF(), color.blueF(), color.alphaF()}) {
            chosen.append(tidy(channel, 0.001));
        }
        change(chosen.first(boxes().size()));
    });
    connect(dialog, &QDialog::finished, this, [this, change, before = values()](int result) {
        if (result == QDialog::Rejected) {
            if (values() != before) {
                change(before);
            }
            emit dragCancelled();
        }
        emit draggingChanged(false);
    });
    emit draggingChanged(true);
    // Under the button, not in the middle of the window, where it would hide the model.
    const QSize size = dialog->sizeHint();
    const QRect room = screen()->availableGeometry().adjusted(8, 32, -8, -40);
    const QPoint corner = mapToGlobal(rect().bottomRight());
    dialog->move(std::max(room.left(), corner.x() - size.width()),
                 std::max(room.top(), std::min(corner.y(), room.bottom() - size.height())));
    dialog->open();
}

void ColorButton::paintSwatch() {
    m_swatch->setProperty("color", color());
    m_swatch->update();
}
