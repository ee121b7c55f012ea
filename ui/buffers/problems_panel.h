// Everything that is wrong, from loading to drawing. A click leads to the cause.
#pragma once

#include "buffers/problem_finder.h"

#include <QWidget>

class MessageLine;
class QCheckBox;
class QListWidget;
class Shell;

class ProblemsPanel : public QWidget {
    Q_OBJECT

public:
    explicit ProblemsPanel(Shell &shell);

protected:
    void showEvent(QShowEvent * /*event*/) override { m_finder.setWatched(true); }
    void hideEvent(QHideEvent * /*event*/) override { m_finder.setWatched(false); }

private:
    struct Entry {
        QString group;
        qsizetype index;
    };
    const Problem *problemAt(const Entry &entry) const;
    std::optional<ms_part> partOf(const Problem &problem) const;
    QString placeText(const Problem &problem) const;
    void collect();
    void fillList();
    void choose(int row);
    void follow(int row);
    void copy();

    Shell &m_shell;
    Document &m_document;
    MessageLine *m_summary;
    QCheckBox *m_notes;
    QListWidget *m_list;
    QMap<QString, Problems> m_groups; // as listed; shares its data with the document's
    QList<Entry> m_entries;
    std::function<void()> m_invalidate;
    ProblemFinder m_finder;
};
