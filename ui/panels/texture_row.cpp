#include "panels/texture_row.h"

#include "common/controls.h"
#include "common/elided_label.h"
#include "common/text.h"
#include "panels/texture_viewer.h"

#include <QCheckBox>
#include <QGridLayout>
#include <QLabel>
#include <QToolButton>

namespace {

constexpr int thumbnailSize = 40;

} // namespace

void replaceTexture(Document &document, QWidget *parent, const QString &key) {
    const QString path =
        askOpenPath(parent->window(), TextureRow::tr("Choose a Texture"), imageFilter());
    if (!path.isEmpty()) {
        document.setText(TextureRow::tr("Replace Texture"), key, path);
    }
}

TextureRow::TextureRow(Document &document, const QString &title, const QString &key)
    : m_document(document), m_key(key), m_thumbnail(new QToolButton),
      m_restore(iconButton(Icon::Reset, tr("Go back to the model's own image"))),
      m_switch(new QCheckBox(title)), m_detail(new ElidedLabel) {
    setObjectName(key);
    m_thumbnail->setObjectName("thumbnail");
    m_thumbnail->setAutoRaise(true);
    m_thumbnail->setIconSize({thumbnailSize, thumbnailSize});
    m_thumbnail->setFixedSize(thumbnailSize + 4, thumbnailSize + 4);
    m_thumbnail->setToolTip(tr("Open in the texture viewer"));
    m_thumbnail->setAccessibleName(m_thumbnail->toolTip());
    m_detail->setForegroundRole(QPalette::PlaceholderText);
    m_detail->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QToolButton *replace = iconButton(Icon::Open, tr("Replace with another image"));

    auto *layout = new QGridLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setHorizontalSpacing(6);
    layout->setVerticalSpacing(0);
    layout->addWidget(m_thumbnail, 0, 0, 2, 1);
    layout->addWidget(m_switch, 0, 1);
    layout->addWidget(m_detail, 1, 1);
    layout->addWidget(m_restore, 0, 2, 2, 1);
    layout->addWidget(replace, 0, 3, 2, 1);
    layout->setColumnStretch(1, 1);

    connect(m_thumbnail, &QToolButton::clicked, this, &TextureRow::view);
    connect(m_switch, &QCheckBox::clicked, this, &TextureRow::switchSlot);
    connect(m_restore, &QToolButton::clicked, this,
            [this] { m_document.remove(tr("Restore Texture"), m_key); });
    connect(replace, &QToolButton::clicked, this,
            [this] { replaceTexture(m_document, this, QString(m_key)); });
}

void TextureRow::setTexture(const ms_texture &texture) {
    const bool replaced = !m_document.text(m_key).isEmpty();
    const bool off = m_document.has(m_key) && !replaced;
    m_switch->setChecked(!off);
    m_restore->setVisible(replaced);
    m_thumbnail->setEnabled(texture.image != nullptr);

    const QString name = texture.image ? ms_image_name(texture.image) : texture.reference;
    const ms_pixels *pixels = texture.image ? ms_image_pixels(texture.image, nullptr) : nullptr;
    const QString state = pixels          ? QString("%1×%2").arg(pixels->width).arg(pixels->height)
                          : off           ? tr("off")
                          : texture.image ? tr("unreadable")
                                          : tr("missing");
    m_detail->setText(state + " · " + inputTitle(name));
    m_detail->setToolTip(plainToolTip(nameText(Utf8(name))));

    // The last image stays while the slot is off, greyed.
    if (pixels && texture.image != m_image) {
        m_texture = texture;
        m_image = ImageRef::retain(texture.image);
        makeThumbnail();
        if (m_viewer) {
            m_viewer->setTexture(m_texture);
        }
    }
}

void TextureRow::switchSlot(bool on) {
    if (!on) {
        m_switchedOff = m_document.text(m_key);
        m_document.setText(tr("Switch Texture Off"), m_key, "");
    } else if (m_switchedOff.isEmpty()) {
        m_document.remove(tr("Switch Texture On"), m_key);
    } else {
        m_document.setText(tr("Switch Texture On"), m_key, m_switchedOff);
    }
}

void TextureRow::makeThumbnail() {
    const int size = qRound(thumbnailSize * devicePixelRatioF());
    m_job.start([this, image = m_image, size](const ms_progress &) -> Job::Finish {
        const QImage small = imageView(*ms_image_pixels(image, nullptr))
                                 .scaled(4 * size, 4 * size, Qt::KeepAspectRatio)
                                 .scaled(size, size, Qt::KeepAspectRatio, Qt::SmoothTransformation);
        // Scaling to the same size shares the pixels, which the image may not outlive.
        return [this, own = small.copy()] { m_thumbnail->setIcon(QPixmap::fromImage(own)); };
    });
}

void TextureRow::view() {
    if (!m_image) {
        return;
    }
    if (!m_viewer) {
        m_viewer = new TextureViewer(window());
        m_viewer->setTexture(m_texture);
    }
    m_viewer->show();
    m_viewer->activateWindow();
}
