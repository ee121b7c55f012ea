// Shows a TableModel. QTableView keeps state for every row and a range for every run of selected
// rows; this keeps nothing for a row that is out of sight.
#pragma once

#include "buffers/table_model.h"

#include <QAbstractScrollArea>

class QLineEdit;

class TableView : public QAbstractScrollArea {
    Q_OBJECT

public:
    explicit TableView(QWidget *parent = nullptr);

    TableModel &model() { return m_model; }
    const TableModel &model() const { return m_model; }
    // Said in place of the rows when there is none.
    void setPlaceholder(const QString &text);
    void setSortIndicator(int column, bool descending);

    // Table rows, ascending. Related rows get a lighter mark. Emits nothing.
    void setSelection(Rows selected, Rows related);
    const Rows &selectedRows() const { return m_selected; }
    const Rows &relatedRows() const { return m_related; }
    // Index cells that name one of these stand out.
    void setMarkedVertices(std::shared_ptr<const Rows> vertices);
    // Scrolls to the selection unless some of it shows already.
    void revealSelection();
    // Puts the cursor on a table row and scrolls to it. False when the filter hides it.
    bool showTableRow(uint32_t row);
    // As a click would.
    void chooseCell(int row, int column, Qt::KeyboardModifiers modifiers = {});
    void selectAll();
    void showColumn(int column);
    // Opens the editor on the cursor's cell, with `typed` in place of its value if there is any.
    void editCurrent(const QString &typed = {});

    int currentRow() const { return m_row; }
    int currentColumn() const { return m_column; }
    // In the viewport. Row -1 is the heading.
    QRect cellRect(int row, int column) const;
    // How wide it must be to show every column.
    int contentWidth() const;
    QSize minimumSizeHint() const override;

signals:
    void rowsChosen();
    void cursorMoved();
    void headingClicked(int column); // -1: the row numbers
    void indexFollowed();
    void cellEdited(const ms_cell_edit &edit);
    void editRefused(const QString &reason);
    void focused();

protected:
    bool event(QEvent *event) override;
    bool viewportEvent(QEvent *event) override;
    bool eventFilter(QObject *watched, QEvent *event) override;
    void paintEvent(QPaintEvent *event) override;
    void resizeEvent(QResizeEvent *event) override;
    void scrollContentsBy(int dx, int dy) override;
    void focusInEvent(QFocusEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;
    void mousePressEvent(QMouseEvent *event) override;
    void mouseMoveEvent(QMouseEvent *event) override;
    void mouseDoubleClickEvent(QMouseEvent *event) override;

private:
    // table_view.cpp: geometry and selection
    void modelWasReset();
    void placeColumns();
    void updateScrollBars();
    void widenForVisibleRows();
    int groupEnd(int column) const;
    int firstRow() const;
    int endRow() const;
    int fullRows() const;
    int rowAt(int y) const;
    int columnAt(int x) const;
    void scrollToRow(int row, bool centre);
    void selectRange(int from, int to, bool add);

    // table_view_input.cpp
    bool moveByKey(const QKeyEvent &event);
    bool wantsKey(const QKeyEvent &event) const;
    void activateCurrent();
    void closeEditor(bool accept);

    // table_view_paint.cpp
    void paintRow(QPainter &painter, int row) const;
    void paintCell(QPainter &painter, int row, int column, bool selected) const;
    void paintGutter(QPainter &painter, int row) const;
    void paintHeading(QPainter &painter) const;
    void paintGroupHeading(QPainter &painter, int begin, int end) const;
    QFont nameFont() const;
    QFont detailFont() const;

    static constexpr int cellPadding = 6;

    TableModel m_model;
    QString m_placeholder;
    QFont m_cellFont;
    double m_digitWidth = 1;
    int m_rowHeight = 1, m_headingHeight = 0, m_gutter = 0;
    QList<TextWidth> m_widths; // that each column has room for
    QList<int> m_edges;        // of the columns, from 0
    int m_sortColumn = -1;
    bool m_descending = false;
    Rows m_selected, m_related;
    std::shared_ptr<const Rows> m_markedVertices;
    int m_row = -1, m_column = 0, m_anchor = -1;
    bool m_sweeping = false;
    QLineEdit *m_editor;
    std::optional<ms_cell_edit> m_edit;
    QString m_editedFrom;
};
