#include "shader/shader_panel.h"

#include "buffers/byte_strip.h"
#include "common/controls.h"
#include "common/text.h"
#include "common/theme.h"
#include "document/bindings.h"
#include "shader/fold.h"
#include "shader/shader_chooser.h"
#include "shader/variable_row.h"

#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QTimer>

namespace {

// An array with more rows than this gets a fold of its own.
constexpr qsizetype longestOpenArray = 4;
// While the camera moves or a clip plays, live values follow at this pace, in milliseconds.
constexpr int liveInterval = 100;

QString arrayOf(const ms_variable &variable) {
    const QString name = variable.name;
    return name.contains('[') ? name.left(name.indexOf('[')) : QString();
}

QString definesText(const Document &document) {
    QStringList defines;
    for (size_t i = 0; ms_scene_name_at(document.scene(), "defines", i); i++) {
        const QString name = ms_scene_name_at(document.scene(), "defines", i);
        const QString value = document.text("defines/" + name);
        defines.append(value.isEmpty() ? name : name + '=' + value);
    }
    return defines.join("; ");
}

} // namespace

ShaderPanel::ShaderPanel(ShaderSession &session)
    : m_session(session), m_status(plainLabel()), m_defines(new QLineEdit),
      m_edit(new QPushButton) {
    auto *content = new QWidget;
    m_layout = new QVBoxLayout(content);
    m_layout->setContentsMargins(0, 0, 0, 0);
    m_layout->setSpacing(0);
    m_layout->addWidget(makeHeader());
    m_layout->addStretch();
    auto *layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->addWidget(theme::scrolling(content));

    Document &document = session.document();
    const auto invalidate =
        refreshWhenVisible(document, this, Document::Uniforms, [this] { refresh(); });
    connect(&session, &ShaderSession::programChanged, this, invalidate);
    auto *pace = new QTimer(this);
    pace->setSingleShot(true);
    connect(pace, &QTimer::timeout, this, invalidate);
    connect(&document, &Document::frameDrawn, this, [pace] {
        if (!pace->isActive()) {
            pace->start(liveInterval);
        }
    });
}

QWidget *ShaderPanel::makeHeader() {
    auto *chooser = new ShaderChooser(m_session);
    chooser->setObjectName("shader-chooser");
    chooser->setMinimumContentsLength(8);
    auto *compare = new ShaderChooser(m_session, "compare_shader");
    compare->setMinimumContentsLength(8);
    compare->setAccessibleName(tr("Shader of the right half"));
    compare->setToolTip(tr("Splits the view, and draws the right half with this shader"));
    m_defines->setObjectName("defines");
    m_defines->setPlaceholderText("NAME; OTHER=2");
    m_status->setObjectName("shader-status");
    m_status->setWordWrap(true);
    m_status->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    connect(m_defines, &QLineEdit::editingFinished, this, &ShaderPanel::applyDefines);
    connect(m_edit, &QPushButton::clicked, this, [this] {
        if (m_session.builtin().isEmpty()) {
            emit m_session.document().sourceRequested({}, 0);
        } else {
            copyBuiltinToEdit(m_session, this);
        }
    });

    auto *header = new QWidget;
    QFormLayout *form = theme::form(header);
    auto *first = new QHBoxLayout;
    first->addWidget(chooser, 1);
    first->addWidget(m_edit);
    form->addRow(first);
    form->addRow(tr("Beside"), compare);
    form->addRow(tr("Defines"), m_defines);
    form->addRow(m_status);
    return header;
}

void ShaderPanel::applyDefines() {
    if (!m_defines->isModified()) {
        return;
    }
    m_defines->setModified(false);
    const QStringList defines = m_defines->text().split(';', Qt::SkipEmptyParts);
    m_session.document().edit(
        tr("Set Defines"), Document::Shader, [&](ms_scene *scene, ms_error *error) {
            ms_scene_remove(scene, "defines");
            return std::all_of(defines.begin(), defines.end(), [&](const QString &define) {
                const QString name = define.section('=', 0, 0).trimmed();
                return name.isEmpty() ||
                       ms_scene_set_text(scene, Utf8("defines/" + name),
                                         Utf8(define.section('=', 1).trimmed()), error);
            });
        });
}

void ShaderPanel::showStatus() {
    const Problems problems =
        problemsOf(m_reflection ? ms_reflection_messages(m_reflection.get()) : nullptr);
    const auto worst =
        std::max_element(problems.begin(), problems.end(), [](const Problem &a, const Problem &b) {
            return a.severity < b.severity;
        });
    m_status->setVisible(worst != problems.end());
    if (worst == problems.end()) {
        return;
    }
    QString text = worst->message;
    if (worst->place.kind == MS_PLACE_LINE) {
        text.prepend(
            QString("%1:%2: ").arg(shaderTitle(worst->file), QString::number(worst->place.at)));
    }
    if (!ms_reflection_describe(m_reflection.get())->ok) {
        text += '\n' + tr("The last good program is still drawn.");
    }
    m_status->setText(text);
    QPalette colors = palette();
    colors.setColor(QPalette::WindowText, theme::severityColor(worst->severity));
    m_status->setPalette(colors);
}

const ms_variable &ShaderPanel::variable(size_t index, bool isInput) const {
    return *(isInput ? ms_reflection_input : ms_reflection_uniform)(m_reflection.get(), index);
}

// All that decides which rows and controls there are. Values may change without a rebuild.
QString ShaderPanel::shapeOfProgram() const {
    if (!m_reflection) {
        return {};
    }
    const ms_reflection_info &info = *ms_reflection_describe(m_reflection.get());
    QString shape;
    for (size_t i = 0; i < info.inputs + info.uniforms; i++) {
        const bool isInput = i < info.inputs;
        const ms_variable &each = variable(isInput ? i : i - info.inputs, isInput);
        shape += QString("%1 %2 %3 %4 %5;")
                     .arg(each.name, each.type)
                     .arg(VariableRow::isEditable(each) + 2 * isInput)
                     .arg(each.block)
                     .arg(each.offset);
    }
    return shape;
}

void ShaderPanel::refresh() {
    m_reflection = m_session.reflect();
    m_edit->setText(m_session.builtin().isEmpty() ? tr("Edit") : tr("Copy to edit…"));
    m_edit->setEnabled(m_reflection != nullptr);
    if (!m_defines->isModified()) {
        m_defines->setText(definesText(m_session.document()));
    }
    showStatus();
    if (const QString shape = shapeOfProgram(); shape != m_shape) {
        m_shape = shape;
        rebuild();
    }
    for (const Shown &shown : std::as_const(m_shown)) {
        shown.row->display(variable(shown.index, shown.isInput));
    }
}

void ShaderPanel::rebuild() {
    m_shown.clear();
    if (m_sections) {
        // Later, because one of its controls may be what caused this.
        m_sections->hide();
        m_sections->setParent(nullptr);
        std::exchange(m_sections, nullptr)->deleteLater();
    }
    if (!m_reflection) {
        return;
    }
    m_sections = new QWidget;
    auto *layout = new QVBoxLayout(m_sections);
    layout->setContentsMargins(2, 0, 8, 6);
    layout->setSpacing(2);

    const ms_reflection_info &info = *ms_reflection_describe(m_reflection.get());
    layout->addWidget(new Fold("inputs", tr("Inputs (%1)").arg(info.inputs), true, m_toggledFolds,
                               [this, count = info.inputs](QBoxLayout *rows) {
                                   for (size_t i = 0; i < count; i++) {
                                       addRow(rows, i, true);
                                   }
                               }));
    Indices free;
    Indices fed;
    QList<Indices> blocks(qsizetype(info.blocks));
    for (size_t i = 0; i < info.uniforms; i++) {
        const ms_variable &uniform = variable(i, false);
        const bool isFree = VariableRow::isEditable(uniform);
        (uniform.block >= 0 ? blocks[uniform.block] : isFree ? free : fed).append(i);
    }
    addSection(layout, "free", tr("Uniforms for you to set"), free, -1);
    for (int block = 0; block < blocks.size(); block++) {
        const QString name = nameText(ms_reflection_block(m_reflection.get(), size_t(block))->name);
        addSection(layout, "block " + name, tr("Block %1").arg(name), blocks[block], block);
    }
    addSection(layout, "fed", tr("Uniforms fed by the scene"), fed, -1);
    m_layout->insertWidget(1, m_sections);
    orderTabs(this);
}

void ShaderPanel::addSection(QBoxLayout *layout, const QString &id, const QString &title,
                             const Indices &uniforms, int block) {
    if (!uniforms.isEmpty()) {
        layout->addWidget(new Fold(id,
                                   QString("%1 (%2)").arg(title, QString::number(uniforms.size())),
                                   true, m_toggledFolds, [this, uniforms, block](QBoxLayout *rows) {
                                       if (block >= 0) {
                                           rows->addWidget(blockStrip(block, uniforms));
                                       }
                                       addUniforms(rows, uniforms);
                                   }));
    }
}

void ShaderPanel::addUniforms(QBoxLayout *layout, const Indices &uniforms) {
    QHash<QString, Indices> arrays;
    for (const size_t index : uniforms) {
        arrays[arrayOf(variable(index, false))].append(index);
    }
    for (const size_t index : uniforms) {
        const QString array = arrayOf(variable(index, false));
        const Indices elements = arrays[array];
        if (array.isEmpty() || elements.size() <= longestOpenArray) {
            addRow(layout, index, false);
        } else if (index == elements.first()) {
            const QString title =
                QString("%1[] (%2)").arg(nameText(Utf8(array)), QString::number(elements.size()));
            layout->addWidget(new Fold("array " + array, title, false, m_toggledFolds,
                                       [this, elements](QBoxLayout *rows) {
                                           for (const size_t element : elements) {
                                               addRow(rows, element, false);
                                           }
                                       }));
        }
    }
}

void ShaderPanel::addRow(QBoxLayout *layout, size_t index, bool isInput) {
    auto *row = new VariableRow(m_session, variable(index, isInput), isInput);
    layout->addWidget(row);
    m_shown.append({row, index, isInput});
}

QWidget *ShaderPanel::blockStrip(int block, const Indices &members) const {
    ByteStrip::Record record;
    record.size = size_t(ms_reflection_block(m_reflection.get(), size_t(block))->size);
    for (const size_t index : members) {
        const ms_variable &member = variable(index, false);
        record.spans.append(
            {nameText(member.name), member.type, size_t(member.offset), size_t(member.size)});
    }
    std::sort(record.spans.begin(), record.spans.end(),
              [](const auto &a, const auto &b) { return a.offset < b.offset; });
    record.caption = countText(record.size, tr("byte"), tr("bytes"));
    auto *strip = new ByteStrip;
    strip->setObjectName("block-strip");
    strip->setRecords({record});
    return strip;
}
