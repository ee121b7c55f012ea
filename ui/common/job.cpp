#include "common/job.h"

#include <QElapsedTimer>
#include <QThread>
#include <atomic>

struct Job::Run : std::enable_shared_from_this<Run> {
    Job *job = nullptr;
    std::atomic<bool> cancelled{false};
    QElapsedTimer sinceReport;
    Finish finish;

    static bool report(void *user, const char *step, double fraction) {
        constexpr int reportMilliseconds = 50;
        auto *run = static_cast<Run *>(user);
        if (!run->sinceReport.isValid() || run->sinceReport.hasExpired(reportMilliseconds)) {
            run->sinceReport.start();
            QMetaObject::invokeMethod(
                run->job, [kept = run->shared_from_this(), text = QString(step), fraction] {
                    if (kept->job->m_current == kept) {
                        emit kept->job->progressed(text, fraction);
                    }
                });
        }
        return !run->cancelled;
    }
};

Job::Job(QObject *parent) : QObject(parent) {}

Job::~Job() {
    if (m_current) {
        m_current->cancelled = true;
    }
    for (QThread *thread : m_threads) {
        thread->wait();
        delete thread;
    }
}

void Job::start(Work work) {
    const bool wasRunning = isRunning();
    if (wasRunning) {
        m_current->cancelled = true;
    }
    auto run = std::make_shared<Run>();
    run->job = this;
    m_current = run;
    QThread *thread = QThread::create([run, work = std::move(work)] {
        run->finish = work(ms_progress{Run::report, run.get()});
    });
    m_threads.append(thread);
    connect(thread, &QThread::finished, this, [this, thread, run] { conclude(thread, run); });
    thread->start();
    if (!wasRunning) {
        emit runningChanged(true);
    }
}

void Job::cancel() {
    if (m_current) {
        m_current->cancelled = true;
        m_current.reset();
        emit runningChanged(false);
    }
}

void Job::conclude(QThread *thread, const std::shared_ptr<Run> &run) {
    const Finish finish = std::move(run->finish);
    const bool wanted = m_current == run;
    m_threads.removeOne(thread);
    thread->wait();
    thread->deleteLater();
    if (!wanted) {
        return;
    }
    m_current.reset();
    if (finish) {
        finish();
    }
    if (!isRunning()) {
        emit runningChanged(false);
    }
}
