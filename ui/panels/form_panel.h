// A panel of labelled controls whose rows depend on what the document holds.
#pragma once

#include "document/document.h"

#include <QWidget>

class QFormLayout;
class ValueEditor;

// The rows are made anew only when `shape` changes, so that a control is never replaced in the
// middle of a drag. Otherwise they show their values again.
class FormPanel : public QWidget {
    Q_OBJECT

protected:
    using Read = std::function<QList<double>()>;

    FormPanel(Document &document, Document::Changes changes);

    // Differs whenever `build` would make other rows.
    virtual QString shape() const = 0;
    virtual void build() = 0;

    // A row for a scene key. With `read`, the value shown comes from there.
    ValueEditor *addEditor(const QString &text, ValueEditor *editor, const QString &key,
                           const QString &undoLabel, const Read &read = {});
    // Runs `show` now, and whenever the values may have changed.
    void onRefresh(const std::function<void()> &show);
    void addHeading(const QString &text);
    void addNote(const QString &text);
    void invalidate() { m_invalidate(); }

    Document &m_document;
    QFormLayout *m_form = nullptr;

private:
    void refresh();

    QWidget *m_rows = nullptr;
    std::optional<QString> m_shape;
    std::vector<std::function<void()>> m_shows;
    std::function<void()> m_invalidate;
};
