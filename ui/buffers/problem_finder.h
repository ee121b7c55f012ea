// Keeps two of the document's problem groups: "Check", the flaws of its meshes, and "Diagnosis",
// why little or nothing shows.
#pragma once

#include "document/document.h"

#include <QTimer>

class ProblemFinder : public QObject {
    Q_OBJECT

public:
    explicit ProblemFinder(Document &document);

    bool isChecking() const { return m_checkDelay.isActive() || m_job.isRunning(); }

    // A heavy scene is diagnosed only while someone is looking, or when its shader changes.
    void setWatched(bool watched);

signals:
    void checkingChanged();

private:
    struct Checked {
        ModelRef model;
        std::optional<Problems> problems;
    };
    void modelsChanged();
    void checkNext();
    void publish();
    void scheduleDiagnosis();
    void diagnose();

    Document &m_document;
    std::vector<Checked> m_objects;
    QTimer m_checkDelay, m_diagnosisDelay;
    bool m_diagnosisIsStale = true, m_shaderChanged = false, m_watched = false;
    qint64 m_diagnosisMilliseconds = 0;
    Job m_job;
};
