#include "shader/variable_editor.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QMenu>
#include <QSlider>
#include <QToolButton>
#include <QWidgetAction>

namespace {

bool isInteger(const ms_variable &variable) {
    return variable.scalar == MS_INT || variable.scalar == MS_UINT;
}

class Checkboxes : public ValueEditor {
public:
    explicit Checkboxes(int count) {
        auto *layout = new QHBoxLayout(this);
        layout->setContentsMargins(0, 0, 0, 0);
        for (int i = 0; i < count; i++) {
            auto *box = new QCheckBox(count == 1 ? QString("true") : QString("xyzw"[i]));
            m_boxes.append(box);
            layout->addWidget(box);
            connect(box, &QCheckBox::clicked, this, [this] { emit edited(values()); });
        }
        layout->addStretch();
    }

    Numbers values() const override {
        Numbers values;
        for (const QCheckBox *box : m_boxes) {
            values.append(box->isChecked());
        }
        return values;
    }

    void setValues(const Numbers &values) override {
        for (qsizetype i = 0; i < m_boxes.size(); i++) {
            m_boxes[i]->setChecked(values.value(i) != 0);
        }
    }

private:
    QList<QCheckBox *> m_boxes;
};

// Laid out as in mathematics, while the values go column by column as in GLSL.
class MatrixGrid : public ValueEditor {
public:
    MatrixGrid(int rows, int columns) : m_columns(columns) {
        auto *layout = new QVBoxLayout(this);
        layout->setContentsMargins(0, 0, 0, 0);
        layout->setSpacing(2);
        for (int row = 0; row < rows; row++) {
            m_rows.append(new VectorRow(columns));
            layout->addWidget(m_rows.last());
            connect(m_rows.last(), &ValueEditor::edited, this, [this] { emit edited(values()); });
        }
    }

    Numbers values() const override {
        Numbers values;
        for (int column = 0; column < m_columns; column++) {
            for (const VectorRow *row : m_rows) {
                values.append(row->values()[column]);
            }
        }
        return values;
    }

    void setValues(const Numbers &values) override {
        for (qsizetype row = 0; row < m_rows.size(); row++) {
            Numbers across;
            for (int column = 0; column < m_columns; column++) {
                across.append(values.value(column * m_rows.size() + row));
            }
            m_rows[row]->setValues(across);
        }
    }

private:
    int m_columns;
    QList<VectorRow *> m_rows;
};

} // namespace

RangedSlider::RangedSlider(bool integer)
    : m_slider(new NumberSlider(0, 1)), m_ends(new VectorRow(2)) {
    m_slider->setInteger(integer);
    m_ends->setObjectName("ends");
    m_ends->setContentsMargins(6, 2, 6, 6);
    m_ends->setMinimumWidth(170);
    m_ends->boxes().first()->setAccessibleName(tr("From"));
    m_ends->boxes().last()->setAccessibleName(tr("To"));

    auto *menu = new QMenu(this);
    auto *holder = new QWidgetAction(menu);
    holder->setDefaultWidget(m_ends);
    menu->addSection(tr("Slider from, to"));
    menu->addAction(holder);
    connect(menu, &QMenu::aboutToShow, this, [this] { m_ends->setFocus(); });
    auto *button = new QToolButton;
    button->setText("↔");
    button->setToolTip(tr("Change the slider's range"));
    button->setAccessibleName(button->toolTip());
    button->setAutoRaise(true);
    connect(button, &QToolButton::clicked, this,
            [button, menu] { menu->popup(button->mapToGlobal(button->rect().bottomLeft())); });

    auto *layout = new QHBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(2);
    layout->addWidget(m_slider, 1);
    layout->addWidget(button);
    connect(m_slider, &ValueEditor::edited, this, &ValueEditor::edited);
    connect(m_slider, &ValueEditor::draggingChanged, this, &ValueEditor::draggingChanged);
    connect(m_ends, &ValueEditor::edited, this, &RangedSlider::rangeEdited);
}

void RangedSlider::setRange(double from, double to) {
    // A default range follows the value, and must not move under the handle.
    if (!m_slider->slider()->isSliderDown()) {
        m_slider->setRange(from, to);
        m_ends->setValues({from, to});
    }
}

ValueEditor *editorFor(const ms_variable &variable) {
    if (variable.columns > 1) {
        return new MatrixGrid(variable.rows, variable.columns);
    }
    if (variable.scalar == MS_BOOL) {
        return new Checkboxes(variable.rows);
    }
    if (variable.is_color && variable.rows >= 3 && !isInteger(variable)) {
        return new ColorButton(variable.rows);
    }
    ValueEditor *editor = nullptr;
    if (variable.rows == 1) {
        editor = new RangedSlider(isInteger(variable));
    } else {
        editor = new VectorRow(variable.rows);
    }
    for (NumberBox *box : editor->findChildren<NumberBox *>()) {
        box->setInteger(isInteger(variable));
        box->setLimits(variable.scalar == MS_UINT ? 0 : -qInf(), qInf());
    }
    return editor;
}

Numbers valuesOf(const ms_variable &variable) {
    return {variable.value, variable.value + variable.rows * variable.columns};
}
