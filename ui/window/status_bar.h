// Counts and the importer on the left; progress, the GPU and the frame time on the right.
#pragma once

#include "document/document.h"

#include <QStatusBar>
#include <QTimer>

class QLabel;
class QProgressBar;

class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    explicit StatusBar(Document &document, QWidget *parent = nullptr);

private:
    QWidget *makeProgress();
    void showCounts();
    void showGl();

    Document &m_document;
    QLabel *m_counts, *m_step, *m_gl, *m_frameTime;
    QProgressBar *m_bar;
    QTimer m_patience;
};
