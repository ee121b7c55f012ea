// Any ms_table as a Qt model. Cells are formatted when they are asked for, so size costs nothing.
#pragma once

#include "buffers/table_source.h"

#include <QAbstractTableModel>
#include <meshscope/report.h>

// In characters. Numbers line up on their points, so the two sides count apart.
struct TextWidth {
    int whole = 0, fraction = 0;

    static TextWidth of(const QString &text, bool isNumber);
    // False when it had room already.
    bool makeRoomFor(TextWidth other);
};

class TableModel : public QAbstractTableModel {
    Q_OBJECT

public:
    // One of the model's columns.
    struct Field {
        enum Kind { Place, Value, List, Bytes };
        Kind kind = Value;
        int column = -1; // the table's; -1 for a place and for padding
        size_t component = 0;
        QString name;      // of the attribute; neighbours of one column share a heading
        QString detail;    // its type and mark
        QString label;     // of the component
        QString attribute; // whose colour it has; may be empty
        TextWidth width;
        ms_vertex_span bytes{}; // for Bytes, and for the place of a record in a buffer
    };
    struct Style {
        bool decoded = false, hex = false;
    };
    enum Role { DiffersRole = Qt::UserRole, FlawedRole };

    using QAbstractTableModel::QAbstractTableModel;

    // The order stays if the table has as many rows as the last.
    void setSource(TableSource source, Style style);
    const TableSource &source() const { return m_source; }
    Style style() const { return m_style; }
    void setOrder(RowOrder order);
    const RowOrder &order() const { return m_order; }
    void setDiff(std::shared_ptr<ms_diff> diff);

    const Field &field(int column) const { return m_fields[column]; }
    // The field as a term for sorting and histograms; empty if it has none.
    QString term(int column) const;
    uint32_t tableRow(int row) const;
    // Where the first of these ascending table rows is shown, or -1.
    int firstShown(const Rows &rows) const;
    unsigned rowFlags(int row) const;
    // The stored value of a Value field.
    double value(int row, int column) const;
    // The edit that would change this cell, less its value. Its name lasts as long as the source.
    std::optional<ms_cell_edit> editOf(int row, int column) const;

    int rowCount(const QModelIndex &parent = {}) const override;
    int columnCount(const QModelIndex &parent = {}) const override;
    QVariant data(const QModelIndex &index, int role = Qt::DisplayRole) const override;
    QVariant headerData(int section, Qt::Orientation orientation,
                        int role = Qt::DisplayRole) const override;

private:
    void addPlaceField();
    void addValueFields(int column);
    void addByteFields();
    void addIndexByteFields();
    void measureFields();
    QString cellText(uint32_t row, const Field &field) const;
    QString bytesOf(uint32_t row, const ms_vertex_span &span) const;
    bool isFlawed(uint32_t row, const Field &field) const;
    bool differs(uint32_t row, const Field &field, double *other) const;
    QString cellToolTip(uint32_t row, const Field &field) const;

    TableSource m_source;
    Style m_style;
    RowOrder m_order;
    std::shared_ptr<ms_diff> m_diff;
    QList<Field> m_fields;
};
