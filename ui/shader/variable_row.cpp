#include "shader/variable_row.h"

#include "common/controls.h"
#include "common/elided_label.h"
#include "common/text.h"
#include "common/theme.h"
#include "document/bindings.h"
#include "shader/variable_editor.h"

#include <QActionGroup>
#include <QBoxLayout>
#include <QMenu>
#include <QPainter>
#include <QToolButton>

namespace {

constexpr int valueDigits = 4;
constexpr int widestSource = 160;

QString valueText(const ms_variable &variable) {
    QStringList lines;
    const bool isMatrix = variable.columns > 1;
    for (int row = 0; row < variable.rows; row++) {
        QString line;
        for (int column = 0; column < variable.columns; column++) {
            const double value = variable.value[column * variable.rows + row];
            QString number = numberText(value, valueDigits);
            number = isMatrix && number.size() > 7 ? numberText(value, 2) : number;
            line += isMatrix ? number.rightJustified(8) : number;
        }
        lines.append(line);
    }
    return lines.join(isMatrix ? "\n" : "  ");
}

const ms_variable *findVariable(const ms_reflection *reflection, const QString &name,
                                bool isInput) {
    const auto at = isInput ? ms_reflection_input : ms_reflection_uniform;
    for (size_t i = 0; reflection && at(reflection, i); i++) {
        if (name == at(reflection, i)->name) {
            return at(reflection, i);
        }
    }
    return nullptr;
}

bool meansOwnValue(const QString &source) {
    return source == "user" || source == "constant";
}

} // namespace

bool VariableRow::isEditable(const ms_variable &variable) {
    return variable.scalar != MS_SAMPLER && meansOwnValue(variable.source);
}

VariableRow::VariableRow(ShaderSession &session, const ms_variable &variable, bool isInput)
    : m_session(session), m_name(variable.name), m_isInput(isInput), m_source(new QToolButton),
      m_details(new ElidedLabel) {
    setObjectName((isInput ? "input " : "uniform ") + m_name);
    auto *name = new ElidedLabel;
    name->setText(nameText(variable.name));
    name->setFont(theme::monospace());
    m_source->setAutoRaise(true);
    m_source->setObjectName("source");
    m_source->setAccessibleName(tr("What feeds %1").arg(name->text()));
    connect(m_source, &QToolButton::clicked, this, &VariableRow::offerSources);
    m_details->setForegroundRole(QPalette::PlaceholderText);

    auto *top = new QHBoxLayout;
    top->setSpacing(4);
    top->addWidget(name, 1);
    top->addWidget(m_source);
    auto *layout = new QVBoxLayout(this);
    layout->setContentsMargins(isInput ? 8 : 0, 0, 0, 4);
    layout->setSpacing(1);
    layout->addLayout(top);
    layout->addWidget(m_details);
    if (isEditable(variable)) {
        addEditor(variable);
        layout->addWidget(m_editor);
    } else if (!isInput && variable.scalar != MS_SAMPLER) {
        m_value = plainLabel();
        m_value->setObjectName("value");
        m_value->setFont(theme::monospace());
        m_value->setTextInteractionFlags(Qt::TextSelectableByMouse);
        m_value->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        layout->addWidget(m_value);
    }
    display(variable);
}

void VariableRow::addEditor(const ms_variable &variable) {
    Document &document = m_session.document();
    m_editor = editorFor(variable);
    m_editor->setObjectName("uniforms/" + m_name);
    m_editor->setAccessibleName(nameText(variable.name));
    reportDrags(document, m_editor);
    connect(m_editor, &ValueEditor::edited, this, [this, &document](const Numbers &values) {
        document.setNumbers(tr("Set %1").arg(m_name), "uniforms/" + m_name, values);
    });
    if (const auto *slider = qobject_cast<RangedSlider *>(m_editor)) {
        connect(slider, &RangedSlider::rangeEdited, this, [this, &document](const Numbers &ends) {
            document.setNumbers(tr("Set Range of %1").arg(m_name), "ranges/" + m_name, ends);
        });
    }
}

QString VariableRow::detailsOf(const ms_variable &variable) const {
    QStringList parts = {variable.type};
    if (m_isInput) {
        parts.append(tr("location %1").arg(variable.location));
    }
    if (!m_isInput && variable.block >= 0) {
        parts.append(tr("offset %1").arg(variable.offset));
        if (variable.array_stride > 0) {
            parts.append(tr("array stride %1").arg(variable.array_stride));
        }
        if (variable.matrix_stride > 0) {
            parts.append(tr("matrix stride %1").arg(variable.matrix_stride));
        }
    }
    parts << nameText(variable.mark) << nameText(variable.reason);
    parts.removeAll(QString());
    return parts.join(" · ");
}

void VariableRow::display(const ms_variable &variable) {
    const QString source = nameText(variable.source);
    m_source->setText(
        plainMenuText(fontMetrics().elidedText(source, Qt::ElideMiddle, widestSource)) + " ▾");
    m_source->setToolTip(plainToolTip(tr("Fed by %1. Click to change.").arg(source)));
    m_details->setText(detailsOf(variable));
    m_attribute = m_isInput && !m_editor ? variable.source : QString();
    if (auto *slider = qobject_cast<RangedSlider *>(m_editor)) {
        slider->setRange(variable.range[0], variable.range[1]);
    }
    if (m_editor) {
        // The scene has the digits that were typed; the reflection has them rounded to floats.
        const Numbers typed = m_session.document().numbers("uniforms/" + m_name);
        m_editor->setValues(typed.size() == valuesOf(variable).size() ? typed : valuesOf(variable));
    } else if (m_value) {
        m_value->setText(valueText(variable));
    }
    update();
}

// An input wears its attribute's colour, or the warning colour when it has no attribute.
void VariableRow::paintEvent(QPaintEvent *) {
    if (m_isInput) {
        QPainter(this).fillRect(0, 3, 4, height() - 7,
                                m_attribute.isEmpty() ? theme::severityColor(MS_WARNING)
                                                      : theme::attributeColor(m_attribute));
    }
}

void VariableRow::offerSources() {
    const ReflectionPtr reflection = m_session.reflect();
    const ms_variable *variable = findVariable(reflection.get(), m_name, m_isInput);
    if (!variable) {
        return;
    }
    const Document &document = m_session.document();
    auto *menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->setStyleSheet("QMenu { menu-scrollable: 1; }");
    menu->addAction(tr("Reset to automatic"), this, [this] { feedFrom({}, {}); })
        ->setEnabled(document.has("bindings/" + m_name) || document.has("uniforms/" + m_name) ||
                     document.has("images/" + m_name));
    if (variable->scalar == MS_SAMPLER) {
        menu->addAction(tr("Image file…"), this, &VariableRow::pickImage);
    }
    menu->addSeparator();
    auto *group = new QActionGroup(menu);
    for (size_t i = 0; ms_reflection_source_choice(reflection.get(), variable, i); i++) {
        const QString source = ms_reflection_source_choice(reflection.get(), variable, i);
        QAction *action = menu->addAction(
            plainMenuText(nameText(Utf8(source))), this,
            [this, source, value = valuesOf(*variable)] { feedFrom(source, value); });
        action->setCheckable(true);
        action->setChecked(source == variable->source);
        group->addAction(action);
    }
    menu->popup(m_source->mapToGlobal(m_source->rect().bottomLeft()));
}

void VariableRow::feedFrom(const QString &source, const QList<double> &currentValue) {
    // A uniform that is taken over starts from the value that it had.
    const bool keepsValue = source == "user" && (m_value || m_editor);
    m_session.document().edit(
        tr("Bind %1").arg(m_name), Document::Shader | Document::Uniforms,
        [&](ms_scene *scene, ms_error *error) {
            for (const char *map : {"bindings/", "uniforms/", "images/"}) {
                ms_scene_remove(scene, Utf8(map + m_name));
            }
            return source.isEmpty() ||
                   (ms_scene_set_text(scene, Utf8("bindings/" + m_name), Utf8(source), error) &&
                    (!keepsValue ||
                     ms_scene_set_numbers(scene, Utf8("uniforms/" + m_name), currentValue.data(),
                                          size_t(currentValue.size()), error)));
        });
}

void VariableRow::pickImage() {
    // The panel may rebuild its rows while the dialog is open.
    Document &document = m_session.document();
    const QString name = m_name;
    const QString file = askOpenPath(window(), tr("Image for %1").arg(name), imageFilter());
    if (!file.isEmpty()) {
        document.edit(tr("Choose Image"), Document::Shader, [&](ms_scene *scene, ms_error *error) {
            ms_scene_remove(scene, Utf8("bindings/" + name));
            return ms_scene_set_text(scene, Utf8("images/" + name), Utf8(file), error);
        });
    }
}
