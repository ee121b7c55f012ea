// Records of bytes drawn to scale: a vertex in each of its buffers, or a uniform block.
#pragma once

#include <QWidget>
#include <meshscope/model.h>

class ByteStrip : public QWidget {
    Q_OBJECT

public:
    struct Span {
        QString name;   // gives the colour too
        QString detail; // such as the type
        size_t offset = 0, size = 0;
        bool operator==(const Span &other) const;
    };
    // Bytes that no span covers are padding.
    struct Record {
        QString caption; // may be empty
        size_t size = 0;
        QList<Span> spans;
        bool operator==(const Record &other) const;
    };

    explicit ByteStrip(QWidget *parent = nullptr);

    void setRecords(const QList<Record> &records);
    const QList<Record> &records() const { return m_records; }
    // A record for each run of vertices that the mesh has in its buffers.
    static QList<Record> vertexRecords(const ms_model *model, size_t mesh);

    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

signals:
    void spanClicked(const QString &name);

protected:
    bool event(QEvent *event) override;
    void paintEvent(QPaintEvent *event) override;
    void mousePressEvent(QMouseEvent *event) override;

private:
    // A record longer than m_lineBytes wraps onto several lines.
    struct Line {
        int record;
        size_t begin, end;
        int top; // of its bar
    };
    void breakLines();
    int barHeight() const;
    QFont smallFont() const;
    QRectF barOf(const Line &line, size_t begin, size_t end) const;
    void paintLine(QPainter &painter, const Line &line) const;
    void paintOffsets(QPainter &painter, const Line &line, const QList<Span> &spans) const;
    Span spanAt(QPoint position) const;

    QList<Record> m_records;
    QList<Line> m_lines;
    size_t m_lineBytes = 1;
    int m_height = 0;
};
