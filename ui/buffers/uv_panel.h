// The current mesh in texture space.
#pragma once

#include "document/document.h"

#include <QWidget>

class MessageLine;
class QComboBox;
class UvCanvas;

class UvPanel : public QWidget {
    Q_OBJECT

public:
    explicit UvPanel(Document &document);

private:
    ms_material material() const;
    void listChoices();
    void followTexture();
    void showChoice();
    void showHint(const QString &coordinates);

    Document &m_document;
    QComboBox *m_sets, *m_textures;
    UvCanvas *m_canvas;
    MessageLine *m_hint;
    bool m_textureWasChosen = false;
};
