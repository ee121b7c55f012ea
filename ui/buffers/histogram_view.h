// How one column's values are spread.
#pragma once

#include "common/handles.h"
#include "common/job.h"

#include <QWidget>
#include <meshscope/query.h>

class HistogramView : public QWidget {
    Q_OBJECT

public:
    struct Subject {
        TableRef table;
        QString term, filter;
        QString attribute; // for its colour
        bool decoded = false;
    };

    explicit HistogramView(QWidget *parent = nullptr);

    void setSubject(const Subject &subject);
    const ms_histogram &histogram() const { return m_histogram; }
    QSize sizeHint() const override { return {260, 120}; }
    QSize minimumSizeHint() const override { return {200, 80}; }

signals:
    // The filter that leaves the rows of the bar that was clicked.
    void binChosen(const QString &filter);

protected:
    void paintEvent(QPaintEvent *event) override;
    void mouseMoveEvent(QMouseEvent *event) override;
    void mousePressEvent(QMouseEvent *event) override;
    void leaveEvent(QEvent *event) override;

private:
    QRectF plot() const;
    int binAt(double x) const;
    QString edgeText(size_t edge, int precision) const;
    QString binCondition(size_t bin) const;
    QString caption() const;
    void paintBars(QPainter &painter) const;

    Subject m_wanted, m_shown;
    ms_histogram m_histogram{};
    QString m_message;
    int m_hovered = -1;
    Job m_job;
};
