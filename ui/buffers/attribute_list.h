// A mesh's attributes with their types, places and ranges, narrow enough for a side dock.
#pragma once

#include "common/handles.h"
#include "common/job.h"

#include <QWidget>

class MessageLine;
class QGridLayout;

class AttributeList : public QWidget {
    Q_OBJECT

public:
    explicit AttributeList(QWidget *parent = nullptr);

    // Ranges follow from a worker. Call it again when the palette changes.
    void showMesh(const ModelRef &model, size_t mesh);

private:
    void addCells(const QStringList &texts, int row, bool dim);
    void addAttribute(const ms_attribute_info &attribute);
    MessageLine *addLine(const QString &text);
    void measure(const ModelRef &model, size_t mesh);

    QGridLayout *m_grid;
    int m_nextRow = 0;
    QList<std::pair<MessageLine *, MessageLine *>> m_ranges; // min and max
    Job m_job;
};
