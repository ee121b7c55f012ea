// The panels' places around the viewport.
#pragma once

#include "window/shell.h"

class QDockWidget;
class QMainWindow;

class Docks : public QObject {
    Q_OBJECT

public:
    explicit Docks(QMainWindow *window);

    void add(QWidget *panel, const QString &id, const QString &title, Shell::Side side);
    QDockWidget *find(const QString &id) const;
    void show(const QString &id);
    // Once every panel is added: restores their places, and lists them in `menu`.
    void finish(QMenu *menu);
    void save() const;

protected:
    bool eventFilter(QObject *watched, QEvent *event) override;

private:
    struct Entry {
        QDockWidget *dock;
        Shell::Side side;
    };

    void arrange();
    void giveUsualSizes();
    void focus(QDockWidget *dock);
    void trimTitleBars();

    QMainWindow *m_window;
    QList<Entry> m_entries;
    QAction *m_rearrange;
    bool m_needsSizes = false;
};
