// Undo and redo, as copies of the scene's values.
#pragma once

#include "document/document.h"

#include <QElapsedTimer>
#include <deque>

class History {
public:
    struct Entry {
        QString label;
        Document::Changes changes;
        ScenePtr values; // on the far side of the step
        uint64_t state;
    };

    explicit History(bool modified) : m_saved(modified ? never : 0) {}

    // Notes a step from `before` to `after`, or lengthens the last one if it has the same
    // `mergeKey`.
    void record(const ms_scene *before, const ms_scene *after, const QString &label,
                Document::Changes changes, const QString &mergeKey, bool dragging);
    // The next step begins anew.
    void seal() { m_mergeKey.clear(); }
    // Whether the last step is all that the drag in progress has done.
    bool isInDrag() const { return m_inDrag && !m_mergeKey.isEmpty(); }
    void forgetRedo() { m_redo.clear(); }
    // What undo (-1) or redo (1) leads to, or null.
    const Entry *next(int direction) const;
    // Takes that step, and keeps `left` for the way back.
    void move(int direction, const ms_scene *left);

    bool isModified() const { return m_state != m_saved; }
    void markSaved();

private:
    static constexpr uint64_t never = UINT64_MAX;

    std::deque<Entry> m_undo, m_redo;
    uint64_t m_state = 0, m_states = 0, m_saved;
    QString m_mergeKey;
    bool m_inDrag = false;
    QElapsedTimer m_sinceStep;
};
