#include "common/file_watcher.h"

#include <QFileInfo>
#include <QSet>
#include <sys/stat.h>

namespace {

constexpr int settleMilliseconds = 80;

// Differs whenever the file does. Empty when it is missing.
QByteArray stampOf(const QString &path) {
    struct stat status {};
    if (stat(QFile::encodeName(path).constData(), &status) != 0) {
        return {};
    }
    const qint64 fields[] = {static_cast<qint64>(status.st_ino), status.st_size,
                             status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
    return {reinterpret_cast<const char *>(fields), sizeof fields};
}

} // namespace

FileWatcher::FileWatcher(QObject *parent) : QObject(parent) {
    m_settle.setSingleShot(true);
    m_settle.setInterval(settleMilliseconds);
    const auto stir = [this] {
        if (!m_settle.isActive()) {
            m_settle.start();
        }
    };
    connect(&m_watcher, &QFileSystemWatcher::fileChanged, this, stir);
    connect(&m_watcher, &QFileSystemWatcher::directoryChanged, this, stir);
    connect(&m_settle, &QTimer::timeout, this, &FileWatcher::compare);
}

void FileWatcher::setFiles(const QStringList &paths) {
    QHash<QString, QByteArray> reported;
    for (const QString &path : paths) {
        reported[path] = m_reported.contains(path) ? m_reported[path] : stampOf(path);
    }
    if (reported != m_reported) {
        m_reported = reported;
        m_seen = reported;
        renewWatches();
    }
}

void FileWatcher::renewWatches() {
    QSet<QString> wanted;
    for (auto file = m_reported.keyBegin(); file != m_reported.keyEnd(); ++file) {
        for (const QString &path : {*file, QFileInfo(*file).absolutePath()}) {
            if (QFileInfo::exists(path)) {
                wanted.insert(path);
            }
        }
    }
    const QStringList watched = m_watcher.files() + m_watcher.directories();
    if (!watched.isEmpty()) {
        m_watcher.removePaths(watched);
    }
    if (!wanted.isEmpty()) {
        m_watcher.addPaths(wanted.values());
    }
}

void FileWatcher::compare() {
    renewWatches();
    bool settled = true;
    QStringList changed;
    for (auto file = m_seen.begin(); file != m_seen.end(); ++file) {
        const QByteArray stamp = stampOf(file.key());
        settled = settled && stamp == file.value();
        file.value() = stamp;
        if (!stamp.isEmpty() && stamp != m_reported[file.key()]) {
            changed.append(file.key());
        }
    }
    if (!settled) {
        m_settle.start();
        return;
    }
    m_reported = m_seen;
    if (!changed.isEmpty()) {
        emit filesChanged(changed);
    }
}
