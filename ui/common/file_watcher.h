// Notices saved files.
#pragma once

#include <QFileSystemWatcher>
#include <QHash>
#include <QTimer>

// Keeps watching a file that is replaced by a rename, or that is missing for a while. A burst of
// writes is reported once, when it has ended.
class FileWatcher : public QObject {
    Q_OBJECT

public:
    explicit FileWatcher(QObject *parent = nullptr);
    void setFiles(const QStringList &paths);

signals:
    void filesChanged(const QStringList &paths);

private:
    void renewWatches();
    void compare();

    QFileSystemWatcher m_watcher;
    QTimer m_settle;
    QHash<QString, QByteArray> m_reported, m_seen;
};
