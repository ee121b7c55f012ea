#include "panels/form_panel.h"

#include "common/controls.h"
#include "common/theme.h"
#include "document/bindings.h"

#include <QApplication>
#include <QFormLayout>
#include <QLabel>

FormPanel::FormPanel(Document &document, Document::Changes changes)
    : m_document(document),
      m_invalidate(refreshWhenVisible(document, this, changes, [this] { refresh(); })) {
    auto *layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->addStretch(1);
    connect(&document, &Document::partChanged, this, m_invalidate);
    connect(&document, &Document::draggingChanged, this, m_invalidate);
}

ValueEditor *FormPanel::addEditor(const QString &text, ValueEditor *editor, const QString &key,
                                  const QString &undoLabel, const Read &read) {
    editor->setObjectName(key);
    editor->setAccessibleName(text);
    text.isEmpty() ? m_form->addRow(editor) : m_form->addRow(text, editor);
    onRefresh([=] { editor->setValues(read ? read() : m_document.numbers(key)); });
    reportDrags(m_document, editor);
    connect(editor, &ValueEditor::edited, this, [this, key, undoLabel](const Numbers &values) {
        m_document.setNumbers(undoLabel, key, values);
        invalidate();
    });
    return editor;
}

void FormPanel::onRefresh(const std::function<void()> &show) {
    show();
    m_shows.push_back(show);
}

void FormPanel::addHeading(const QString &text) {
    m_form->addRow(theme::heading(text));
}
void FormPanel::addNote(const QString &text) {
    m_form->addRow(theme::note(text));
}

void FormPanel::refresh() {
    const QString wanted = shape();
    if (wanted == m_shape) {
        for (const auto &show : m_shows) {
            show();
        }
        return;
    }
    m_shape = wanted;
    m_shows.clear();
    const QWidget *focused = QApplication::focusWidget();
    const QString focusName = isAncestorOf(focused) ? focused->objectName() : QString();
    if (m_rows) {
        // A dialog that one of them opened may still be running.
        m_rows->setParent(nullptr);
        m_rows->deleteLater();
    }
    m_rows = new QWidget(this);
    m_form = theme::form(m_rows);
    build();
    static_cast<QBoxLayout *>(layout())->insertWidget(layout()->count() - 1, m_rows);
    m_rows->show();
    orderTabs(this);
    if (auto *again = focusName.isEmpty() ? nullptr : m_rows->findChild<QWidget *>(focusName)) {
        again->setFocus();
    }
}
