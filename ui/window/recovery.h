// Keeps a copy of unsaved work on disk, to offer it back after a crash.
#pragma once

#include "document/document.h"

#include <QLockFile>
#include <QTimer>

class Banner;
class Shell;

// Each window has a folder and holds its lock. A folder whose lock is free was left by a crash.
class Recovery : public QObject {
    Q_OBJECT

public:
    explicit Recovery(Shell &shell);
    // An orderly end leaves nothing behind.
    ~Recovery() override;

    // Offers the newest work that was left behind, if there is any.
    void offer(Banner *banner);

private:
    void write();
    void restore(Banner *banner);
    void dropFound();

    Shell &m_shell;
    QString m_folder, m_found;
    std::unique_ptr<QLockFile> m_lock, m_foundLock;
    QTimer m_delay;
};
