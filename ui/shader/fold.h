// A section that opens and closes. Its content is made when it first opens, so that a shader with a
// hundred joint matrices costs nothing until someone looks.
#pragma once

#include <QSet>
#include <QWidget>
#include <functional>

class QBoxLayout;
class QToolButton;

class Fold : public QWidget {
public:
    using Fill = std::function<void(QBoxLayout *)>;
    // `toggled` holds the ids of the folds that are not as they began; it outlives a rebuild.
    Fold(const QString &id, const QString &title, bool beginsOpen, QSet<QString> &toggled,
         Fill fill);

private:
    void setOpen(bool open);

    QToolButton *m_header;
    QWidget *m_content = nullptr;
    Fill m_fill;
};
