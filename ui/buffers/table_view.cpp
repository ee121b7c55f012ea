#include "buffers/table_view.h"

#include "common/theme.h"

#include <QLineEdit>
#include <QScrollBar>
#include <QtMath>
#include <algorithm>

TableView::TableView(QWidget *parent)
    : QAbstractScrollArea(parent), m_cellFont(theme::monospace()),
      m_editor(new QLineEdit(viewport())) {
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::StrongFocus);
    m_editor->setObjectName("cell-editor");
    m_editor->setFont(m_cellFont);
    m_editor->setAlignment(Qt::AlignRight);
    m_editor->hide();
    m_editor->installEventFilter(this);
    connect(&m_model, &TableModel::modelAboutToBeReset, this, [this] { closeEditor(false); });
    connect(&m_model, &TableModel::modelReset, this, &TableView::modelWasReset);
    connect(&m_model, &TableModel::dataChanged, this, [this] { viewport()->update(); });
    modelWasReset();
}

void TableView::setPlaceholder(const QString &text) {
    m_placeholder = text;
    viewport()->update();
}

void TableView::setSortIndicator(int column, bool descending) {
    m_sortColumn = column;
    m_descending = descending;
    viewport()->update();
}

void TableView::setMarkedVertices(std::shared_ptr<const Rows> vertices) {
    m_markedVertices = std::move(vertices);
    viewport()->update();
}

QFont TableView::nameFont() const {
    QFont bold = font();
    bold.setBold(true);
    return bold;
}

QFont TableView::detailFont() const {
    QFont small = font();
    small.setPointSizeF(small.pointSizeF() * 0.88);
    return small;
}

void TableView::modelWasReset() {
    m_widths.clear();
    for (int i = 0; i < m_model.columnCount(); i++) {
        m_widths.append(m_model.field(i).width);
    }
    m_row = std::min(m_row, m_model.rowCount() - 1);
    m_anchor = m_row;
    m_column = std::clamp(m_column, 0, std::max(m_model.columnCount() - 1, 0));
    placeColumns();
    widenForVisibleRows();
}

// One past the last column under the same heading.
int TableView::groupEnd(int column) const {
    const int source = m_model.field(column).column;
    int end = column + 1;
    while (source >= 0 && end < m_model.columnCount() && m_model.field(end).column == source) {
        end++;
    }
    return end;
}

void TableView::placeColumns() {
    constexpr int widestHeading = 340;
    constexpr int flagRoom = 14;
    const QFontMetricsF cells(m_cellFont);
    const auto widthOf = [this](qsizetype characters) {
        return qCeil(m_digitWidth * static_cast<double>(characters)) + 2 * cellPadding;
    };
    const auto columnWidth = [&](int column) {
        return widthOf(std::max<qsizetype>(m_widths[column].whole + m_widths[column].fraction,
                                           m_model.field(column).label.size() + 1));
    };
    const QFontMetrics names(nameFont());
    const QFontMetrics details(detailFont());
    m_digitWidth = cells.horizontalAdvance('0');
    m_rowHeight = qCeil(cells.height()) + 1;
    m_headingHeight = m_model.source().table ? names.height() + details.height() + 3 : 0;
    m_gutter = std::max(widthOf(QString::number(m_model.source().rows()).size()) + flagRoom,
                        details.horizontalAdvance(m_model.source().rowNoun()) + 2 * cellPadding);
    m_edges = {0};
    for (int begin = 0, end = 0; begin < m_model.columnCount(); begin = end) {
        end = groupEnd(begin);
        const TableModel::Field &field = m_model.field(begin);
        // A lone column has its type on the second line, where others have their components.
        const int name = names.horizontalAdvance(field.name);
        const int detail = details.horizontalAdvance(field.detail);
        const int heading = field.label.isEmpty() ? std::max(name, detail + 12) : name + detail + 6;
        int spare = std::min(heading + 2 * cellPadding, widestHeading);
        for (int i = begin; i < end; i++) {
            spare -= columnWidth(i);
        }
        const int extra = (std::max(spare, 0) + end - begin - 1) / (end - begin);
        for (int i = begin; i < end; i++) {
            m_edges.append(m_edges.last() + columnWidth(i) + extra);
        }
    }
    updateScrollBars();
    viewport()->update();
}

// No number is ever cut short.
void TableView::widenForVisibleRows() {
    bool widened = false;
    for (int column = std::max(columnAt(m_gutter), 0); column < m_model.columnCount(); column++) {
        if (cellRect(0, column).left() > viewport()->width()) {
            break;
        }
        for (int row = firstRow(); row < endRow(); row++) {
            widened |= m_widths[column].makeRoomFor(
                TextWidth::of(m_model.index(row, column).data().toString(),
                              m_model.field(column).kind == TableModel::Field::Value));
        }
    }
    if (widened) {
        placeColumns();
    }
}

void TableView::updateScrollBars() {
    verticalScrollBar()->setPageStep(fullRows());
    verticalScrollBar()->setRange(0, std::max(m_model.rowCount() - fullRows(), 0));
    horizontalScrollBar()->setSingleStep(24);
    horizontalScrollBar()->setPageStep(viewport()->width() - m_gutter);
    horizontalScrollBar()->setRange(0,
                                    std::max(m_gutter + m_edges.last() - viewport()->width(), 0));
}

int TableView::contentWidth() const {
    return m_gutter + m_edges.last() + verticalScrollBar()->sizeHint().width() + 2;
}

QSize TableView::minimumSizeHint() const {
    return {120, 80};
}

void TableView::resizeEvent(QResizeEvent * /*event*/) {
    updateScrollBars();
    widenForVisibleRows();
}

void TableView::scrollContentsBy(int /*dx*/, int /*dy*/) {
    closeEditor(true);
    if (m_edges.size() == m_model.columnCount() + 1) {
        widenForVisibleRows();
    }
    viewport()->update();
}

int TableView::firstRow() const {
    return verticalScrollBar()->value();
}

int TableView::fullRows() const {
    return std::max((viewport()->height() - m_headingHeight) / m_rowHeight, 1);
}

int TableView::endRow() const {
    return firstRow() + std::min(fullRows() + 1, m_model.rowCount() - firstRow());
}

// May lie outside the table.
int TableView::rowAt(int y) const {
    return firstRow() + qFloor(static_cast<double>(y - m_headingHeight) / m_rowHeight);
}

// -1 for the row numbers and past the last column.
int TableView::columnAt(int x) const {
    const int within = x - m_gutter + horizontalScrollBar()->value();
    if (x < m_gutter || within >= m_edges.last()) {
        return -1;
    }
    return static_cast<int>(std::upper_bound(m_edges.begin(), m_edges.end(), within) -
                            m_edges.begin()) -
           1;
}

QRect TableView::cellRect(int row, int column) const {
    const int left = m_gutter + m_edges[column] - horizontalScrollBar()->value();
    const int width = m_edges[column + 1] - m_edges[column];
    if (row < 0) {
        return {left, 0, width, m_headingHeight};
    }
    const int line = std::clamp(row - firstRow(), -fullRows() - 3, fullRows() + 3);
    return {left, m_headingHeight + line * m_rowHeight, width, m_rowHeight};
}

void TableView::scrollToRow(int row, bool centre) {
    if (row >= firstRow() && row - firstRow() < fullRows()) {
        return;
    }
    const int above = centre ? (fullRows() - 1) / 2 : row < firstRow() ? 0 : fullRows() - 1;
    verticalScrollBar()->setValue(row - above);
}

void TableView::showColumn(int column) {
    if (column < 0 || column >= m_model.columnCount()) {
        return;
    }
    m_column = column;
    QScrollBar *bar = horizontalScrollBar();
    const int least = m_edges[column + 1] + m_gutter - viewport()->width();
    bar->setValue(std::min(std::max(bar->value(), least), m_edges[column]));
    viewport()->update();
}

bool TableView::showTableRow(uint32_t row) {
    const int shown = m_model.firstShown({row});
    if (shown >= 0) {
        m_row = m_anchor = shown;
        scrollToRow(shown, true);
        viewport()->update();
    }
    return shown >= 0;
}

void TableView::setSelection(Rows selected, Rows related) {
    m_selected = std::move(selected);
    m_related = std::move(related);
    viewport()->update();
}

void TableView::revealSelection() {
    const Rows &rows = m_selected.empty() ? m_related : m_selected;
    if (m_row >= 0 && hasRow(rows, m_model.tableRow(m_row))) {
        scrollToRow(m_row, true);
        return;
    }
    int found = -1;
    for (int row = firstRow(); found < 0 && row < endRow(); row++) {
        found = hasRow(rows, m_model.tableRow(row)) ? row : -1;
    }
    found = found < 0 ? m_model.firstShown(rows) : found;
    if (found >= 0) {
        m_row = m_anchor = found;
        scrollToRow(found, true);
        viewport()->update();
    }
}

void TableView::selectRange(int from, int to, bool add) {
    Rows range;
    range.reserve(static_cast<size_t>(std::abs(to - from)) + 1);
    for (int row = std::min(from, to), last = std::max(from, to); row <= last; row++) {
        range.push_back(m_model.tableRow(row));
    }
    sortRows(range, m_model.source().rows());
    if (add) {
        Rows merged;
        std::set_union(m_selected.begin(), m_selected.end(), range.begin(), range.end(),
                       std::back_inserter(merged));
        range = std::move(merged);
    }
    m_selected = std::move(range);
}

void TableView::chooseCell(int row, int column, Qt::KeyboardModifiers modifiers) {
    if (m_model.rowCount() == 0) {
        return;
    }
    m_row = std::clamp(row, 0, m_model.rowCount() - 1);
    const bool extend = modifiers.testFlag(Qt::ShiftModifier) && m_anchor >= 0;
    const bool add = modifiers.testFlag(Qt::ControlModifier);
    m_anchor = extend ? m_anchor : m_row;
    const uint32_t chosen = m_model.tableRow(m_row);
    if (add && !extend && hasRow(m_selected, chosen)) {
        m_selected.erase(std::lower_bound(m_selected.begin(), m_selected.end(), chosen));
    } else {
        selectRange(m_anchor, m_row, add);
    }
    m_related.clear();
    scrollToRow(m_row, false);
    showColumn(column);
    viewport()->update();
    emit rowsChosen();
    emit cursorMoved();
}

void TableView::selectAll() {
    if (m_model.rowCount() > 0) {
        selectRange(0, m_model.rowCount() - 1, false);
        viewport()->update();
        emit rowsChosen();
    }
}
