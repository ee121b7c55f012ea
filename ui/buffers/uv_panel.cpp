#include "buffers/uv_panel.h"

#include "buffers/message_line.h"
#include "buffers/uv_canvas.h"
#include "common/controls.h"
#include "common/text.h"
#include "document/bindings.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QToolButton>

constexpr int noTexture = -1;

UvPanel::UvPanel(Document &document)
    : m_document(document), m_sets(choiceBox()), m_textures(choiceBox()),
      m_canvas(new UvCanvas(document)), m_hint(new MessageLine) {
    m_sets->setObjectName("uv-set");
    m_sets->setToolTip(tr("The texture coordinates to lay out"));
    m_textures->setObjectName("uv-texture");
    m_textures->setToolTip(tr("The texture under them. Its offset, scale and rotation apply."));
    auto *fit = iconButton(Icon::Frame, tr("Show all (F)"));
    m_hint->setForegroundRole(QPalette::PlaceholderText);
    m_hint->setContentsMargins(4, 0, 4, 0);

    auto *bar = new QHBoxLayout;
    bar->setContentsMargins(4, 2, 2, 0);
    for (QComboBox *box : {m_sets, m_textures}) {
        box->setAccessibleName(box->toolTip());

        bar->addWidget(box, 1);
    }
    bar->addWidget(fit);
    auto *column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 2);
    column->setSpacing(3);
    column->addLayout(bar);
    column->addWidget(m_canvas, 1);
    column->addWidget(m_hint);

    const auto invalidate = refreshWhenVisible(
        document, this, Document::Models | Document::Materials, [this] { listChoices(); });
    connect(&document, &Document::partChanged, this, invalidate);
    connect(&document, &Document::opened, this, [this] { m_textureWasChosen = false; });
    connect(&document, &Document::selectionChanged, this,
            refreshWhenVisible(document, this, {}, [this] { m_canvas->showSelection(); }));
    connect(m_sets, &QComboBox::activated, this, &UvPanel::showChoice);
    connect(m_textures, &QComboBox::activated, this, [this] {
        m_textureWasChosen = true;
        followTexture();
        showChoice();
    });
    connect(fit, &QToolButton::clicked, m_canvas, &UvCanvas::fit);
    connect(m_canvas, &UvCanvas::hovered, this, &UvPanel::showHint);
}

ms_material UvPanel::material() const {
    const ms_part part = m_document.part();
    const ms_model *model = m_document.model();
    return model ? ms_scene_material(m_document.scene(), part.object,
                                     ms_model_mesh(model, part.mesh)->material)
                 : ms_material{};
}

void UvPanel::listChoices() {
    const QString set = m_sets->currentText();
    const QVariant slot = m_textures->currentData();
    m_sets->clear();
    m_textures->clear();
    const ms_model *model = m_document.model();
    for (size_t i = 0; model && ms_model_attribute(model, m_document.part().mesh, i); i++) {
        const ms_column_info &column = ms_model_attribute(model, m_document.part().mesh, i)->column;
        if (column.components == 2 || QByteArray(column.name).startsWith("TEXCOORD_")) {
            m_sets->addItem(nameText(column.name), QByteArray(column.name));
        }
    }
    const ms_material used = material();
    for (int i = 0; i < MS_TEXTURE_SLOTS; i++) {
        if (used.textures[i].image) {
            m_textures->addItem(ms_texture_slot_name(static_cast<ms_texture_slot>(i)), i);
        }
    }
    m_textures->addItem(tr("no texture"), noTexture);
    if (m_textureWasChosen) {
        m_textures->setCurrentIndex(std::max(m_textures->findData(slot), 0));
    }
    if (m_sets->findText(set) >= 0) {
        m_sets->setCurrentText(set);
    } else {
        followTexture();
    }
    m_sets->setEnabled(m_sets->count() > 0);
    m_textures->setEnabled(m_sets->count() > 0);
    showChoice();
}

// Chooses the set that the texture is sampled with.
void UvPanel::followTexture() {
    const int slot = m_textures->currentData().toInt();
    if (slot != noTexture) {
        m_sets->setCurrentText(QString("TEXCOORD_%1").arg(material().textures[slot].uv_set));
    }
}

void UvPanel::showChoice() {
    UvCanvas::Subject subject;
    if (m_sets->count() > 0) {
        subject.model = ModelRef::retain(m_document.model());
        subject.mesh = m_document.part().mesh;
        subject.attribute = m_sets->currentData().toByteArray();
        if (const int slot = m_textures->currentData().toInt(); slot != noTexture) {
            subject.texture = material().textures[slot];
            subject.image = ImageRef::retain(subject.texture->image);
        }
    }
    m_canvas->setSubject(subject, m_document.model() ? tr("This mesh has no texture coordinates.")
                                                     : tr("Open a model to see its UV layout."));
    showHint({});
}

void UvPanel::showHint(const QString &coordinates) {
    const QString hint =
        m_sets->count() > 0 ? tr("Pink faces show the texture mirrored.") : QString();
    m_hint->say(coordinates.isEmpty() ? hint : coordinates);
}
