// The table's mouse, keys and cell editor.
#include "buffers/table_view.h"

#include "common/text.h"

#include <QKeyEvent>
#include <QLineEdit>
#include <QToolTip>

namespace {

bool startsNumber(const QKeyEvent &event) {
    return event.text().size() == 1 && QString("0123456789+-.,").contains(event.text()) &&
           !(event.modifiers() & (Qt::ControlModifier | Qt::AltModifier));
}

bool isEnter(const QKeyEvent &event) {
    return event.key() == Qt::Key_Return || event.key() == Qt::Key_Enter;
}

} // namespace

// Keys that the window would otherwise take as shortcuts.
bool TableView::wantsKey(const QKeyEvent &event) const {
    const bool moves = event.key() >= Qt::Key_Home && event.key() <= Qt::Key_PageDown;
    return moves || event.matches(QKeySequence::SelectAll) ||
           (startsNumber(event) && m_model.editOf(m_row, m_column));
}

bool TableView::event(QEvent *event) {
    if (event->type() == QEvent::ShortcutOverride && wantsKey(*static_cast<QKeyEvent *>(event))) {
        event->accept();
        return true;
    }
    return QAbstractScrollArea::event(event);
}

bool TableView::viewportEvent(QEvent *event) {
    if (event->type() != QEvent::ToolTip) {
        return QAbstractScrollArea::viewportEvent(event);
    }
    const auto *help = static_cast<QHelpEvent *>(event);
    const int column = columnAt(help->x());
    QVariant tip;
    if (help->y() >= m_headingHeight) {
        tip = m_model.index(rowAt(help->y()), std::max(column, 0)).data(Qt::ToolTipRole);
    } else if (column >= 0) {
        tip = m_model.headerData(column, Qt::Horizontal, Qt::ToolTipRole);
    }
    QToolTip::showText(help->globalPos(), tip.toString(), this);
    return true;
}

void TableView::focusInEvent(QFocusEvent *event) {
    QAbstractScrollArea::focusInEvent(event);
    viewport()->update();
    emit focused();
}

void TableView::mousePressEvent(QMouseEvent *event) {
    closeEditor(true);
    const int column = columnAt(event->pos().x());
    const int row = rowAt(event->pos().y());
    const bool left = event->button() == Qt::LeftButton;
    m_sweeping = false;
    if (event->pos().y() < m_headingHeight) {
        showColumn(column);
        emit cursorMoved();
        if (left && (column >= 0 || event->pos().x() < m_gutter)) {
            emit headingClicked(column);
        }
    } else if (row < m_model.rowCount()) {
        m_sweeping = left;
        if (left || !hasRow(m_selected, m_model.tableRow(row))) {
            chooseCell(row, column, event->modifiers());
        } else {
            m_row = row;
            showColumn(column);
            emit cursorMoved();
        }
    }
}

void TableView::mouseMoveEvent(QMouseEvent *event) {
    const int row = std::min(std::max(rowAt(event->pos().y()), 0), m_model.rowCount() - 1);
    if (m_sweeping && event->buttons().testFlag(Qt::LeftButton) && row != m_row) {
        chooseCell(row, m_column, event->modifiers() | Qt::ShiftModifier);
    }
}

void TableView::mouseDoubleClickEvent(QMouseEvent *event) {
    mousePressEvent(event);
    if (m_sweeping && columnAt(event->pos().x()) >= 0) {
        m_sweeping = false;
        activateCurrent();
    }
}

void TableView::activateCurrent() {
    const TableSource &source = m_model.source();
    if (source.holdsVertexNumbers() || source.subject() == MS_SUBJECT_PRIMITIVE) {
        emit indexFollowed();
    } else {
        editCurrent();
    }
}

bool TableView::moveByKey(const QKeyEvent &event) {
    const Qt::KeyboardModifiers extend = event.modifiers() & Qt::ShiftModifier;
    const int row = m_row < 0 ? firstRow() - 1 : m_row;
    switch (event.key()) {
    case Qt::Key_Left:
    case Qt::Key_Right:
        showColumn(m_column + (event.key() == Qt::Key_Left ? -1 : 1));
        emit cursorMoved();
        return true;
    case Qt::Key_Up:
    case Qt::Key_Down:
        chooseCell(row + (event.key() == Qt::Key_Up ? -1 : 1), m_column, extend);
        return true;
    case Qt::Key_PageUp:
    case Qt::Key_PageDown:
        chooseCell(row + (event.key() == Qt::Key_PageUp ? -fullRows() : fullRows()), m_column,
                   extend);
        return true;
    case Qt::Key_Home:
    case Qt::Key_End:
        chooseCell(event.key() == Qt::Key_Home ? 0 : m_model.rowCount() - 1, m_column, extend);
        return true;
    default:
        return false;
    }
}

void TableView::keyPressEvent(QKeyEvent *event) {
    if (moveByKey(*event)) {
        return;
    }
    if (event->matches(QKeySequence::SelectAll)) {
        selectAll();
    } else if (event->key() == Qt::Key_Escape) {
        setSelection({}, {});
        emit rowsChosen();
    } else if (isEnter(*event) && m_row >= 0) {
        activateCurrent();
    } else if (startsNumber(*event) && m_model.editOf(m_row, m_column)) {
        editCurrent(event->text());
    } else {
        event->ignore();
    }
}

void TableView::editCurrent(const QString &typed) {
    const std::optional<ms_cell_edit> edit = m_model.editOf(m_row, m_column);
    if (!edit) {
        emit editRefused(m_model.source().kind == TableSource::Primitives
                             ? tr("These corners have no indices of their own. Edit them under "
                                  "Index buffer, if the mesh has one.")
                             : tr("Only numbers stored in the GPU stage can be edited."));
        return;
    }
    scrollToRow(m_row, false);
    showColumn(m_column);
    const TableModel::Field &field = m_model.field(m_column);
    char stored[MS_NUMBER_SIZE];
    m_editedFrom =
        ms_table_format_value(m_model.source().table, m_model.tableRow(m_row),
                              static_cast<size_t>(field.column), field.component, {}, stored);
    m_edit = edit;
    QRect place = cellRect(m_row, m_column).adjusted(0, -2, 0, 2);
    place.setLeft(std::max(std::min(place.left(), place.right() - 100), 0));
    m_editor->setGeometry(place);
    m_editor->setText(typed.isEmpty() ? m_editedFrom : typed);
    m_editor->show();
    m_editor->setFocus();
    if (typed.isEmpty()) {
        m_editor->selectAll();
    }
}

void TableView::closeEditor(bool accept) {
    std::optional<ms_cell_edit> edit = std::exchange(m_edit, std::nullopt);
    if (!edit) {
        return;
    }
    if (m_editor->hasFocus()) {
        setFocus();
    }
    m_editor->hide();
    const QString text = m_editor->text().trimmed();
    if (!accept || text == m_editedFrom) {
        return;
    }
    if (ms_number_parse(Utf8(text), &edit->value)) {
        emit cellEdited(*edit);
    } else {
        emit editRefused(tr("“%1” is not a number.").arg(text));
    }
}

bool TableView::eventFilter(QObject *watched, QEvent *event) {
    if (watched != m_editor) {
        return QAbstractScrollArea::eventFilter(watched, event);
    }
    if (event->type() == QEvent::FocusOut &&
        static_cast<QFocusEvent *>(event)->reason() != Qt::PopupFocusReason) {
        closeEditor(true);
    }
    if (event->type() == QEvent::KeyPress || event->type() == QEvent::ShortcutOverride) {
        const auto &key = *static_cast<QKeyEvent *>(event);
        if (isEnter(key) || key.key() == Qt::Key_Escape) {
            if (event->type() == QEvent::KeyPress) {
                closeEditor(isEnter(key));
            }
            event->accept();
            return true;
        }
    }
    return false;
}
