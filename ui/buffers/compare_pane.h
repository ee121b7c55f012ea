// How the current model differs from another.
#pragma once

#include "document/document.h"

#include <QWidget>
#include <meshscope/diff.h>

class MessageLine;
class NumberBox;
class QListWidget;

class ComparePane : public QWidget {
    Q_OBJECT

public:
    ComparePane(Document &document, QWidget *parent = nullptr);

    // Loads `input`, and shows the pane. A failure keeps the comparison that there was.
    void compareWith(const QString &input);
    void stop();
    // Null unless it is of the document's current model.
    std::shared_ptr<ms_diff> diff() const;
    QSize sizeHint() const override { return {360, 120}; }

signals:
    void diffChanged();
    // The selection already has its first rows.
    void differenceChosen(const QString &attribute);

private:
    void compare();
    void listDifferences();
    void choose(int row);

    Document &m_document;
    MessageLine *m_title;
    NumberBox *m_tolerance;
    QListWidget *m_list;
    QString m_otherName;
    ModelRef m_other, m_compared;
    std::shared_ptr<ms_diff> m_diff;
    std::function<void()> m_invalidate;
    Job m_loadJob, m_diffJob;
};
