// One texture slot: a thumbnail that opens the viewer, a switch, and a way to replace the image.
#pragma once

#include "document/document.h"

#include <QPointer>
#include <QWidget>

class QCheckBox;
class QLabel;
class QToolButton;
class TextureViewer;

// Asks for an image to put in the slot that `key` names.
void replaceTexture(Document &document, QWidget *parent, const QString &key);

class TextureRow : public QWidget {
    Q_OBJECT

public:
    TextureRow(Document &document, const QString &title, const QString &key);
    void setTexture(const ms_texture &texture);

private:
    void switchSlot(bool on);
    void makeThumbnail();
    void view();

    Document &m_document;
    QString m_key, m_switchedOff;
    QToolButton *m_thumbnail, *m_restore;
    QCheckBox *m_switch;
    QLabel *m_detail;
    ms_texture m_texture{};
    ImageRef m_image;
    QPointer<TextureViewer> m_viewer;
    Job m_job;
};
