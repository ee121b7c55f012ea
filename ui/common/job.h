// Work off the UI thread.
#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <meshscope/base.h>

class QThread;

// Runs one piece of work at a time, and a newer one replaces an older:
//
//     job.start([model](const ms_progress &progress) -> Job::Finish {
//         auto result = ...;                       // on a worker: touch no widget
//         return [this, result] { show(result); }; // on the UI thread
//     });
//
// The finish of work that was cancelled or replaced never runs. The destructor cancels and waits.
class Job : public QObject {
    Q_OBJECT

public:
    using Finish = std::function<void()>;
    using Work = std::function<Finish(const ms_progress &)>;

    explicit Job(QObject *parent = nullptr);
    ~Job() override;

    void start(Work work);
    void cancel();
    bool isRunning() const { return m_current != nullptr; }

signals:
    // `fraction` is negative when unknown.
    void progressed(const QString &step, double fraction);
    // When a job ends, this follows its finish.
    void runningChanged(bool running);

private:
    struct Run;
    void conclude(QThread *thread, const std::shared_ptr<Run> &run);

    std::shared_ptr<Run> m_current;
    QList<QThread *> m_threads;
};
