// A text editor with line numbers and messages marked at their lines.
#pragma once

#include <QMap>
#include <QPlainTextEdit>
#include <meshscope/base.h>

class CodeEdit : public QPlainTextEdit {
    Q_OBJECT

public:
    struct Mark {
        ms_severity severity = MS_NOTE;
        QString text;
    };

    explicit CodeEdit(QWidget *parent = nullptr);

    // Shows a document that the caller owns.
    void showDocument(QTextDocument *text);
    // By line, from 1.
    void setMarks(const QMap<int, Mark> &marks);
    const QMap<int, Mark> &marks() const { return m_marks; }
    void goToLine(int line);
    int line() const { return textCursor().blockNumber() + 1; }

signals:
    void saveRequested();

protected:
    bool event(QEvent *event) override;
    bool eventFilter(QObject *watched, QEvent *event) override;
    bool viewportEvent(QEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;
    void paintEvent(QPaintEvent *event) override;

private:
    void
    forVisibleBlocks(const std::function<void(const QTextBlock &, const QRectF &)> &visit) const;
    void placeGutter();
    void paintGutter();
    void tintLines();
    void indentLines(bool deeper);

    QWidget *m_gutter;
    QMap<int, Mark> m_marks;
};
