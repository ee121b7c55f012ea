#include "shader/code_edit.h"

#include "common/text.h"
#include "common/theme.h"
#include "shader/glsl_highlighter.h"

#include <QPainter>
#include <QTextBlock>
#include <QToolTip>

namespace {

constexpr int indentWidth = 4;
constexpr int gutterPadding = 6;

QString leadingSpace(const QString &line) {
    const auto end =
        std::find_if_not(line.begin(), line.end(), [](QChar c) { return c.isSpace(); });
    return line.left(end - line.begin());
}

} // namespace

CodeEdit::CodeEdit(QWidget *parent) : QPlainTextEdit(parent), m_gutter(new QWidget(this)) {
    setFont(theme::monospace());
    setLineWrapMode(NoWrap);
    setFrameShape(NoFrame);
    // Dropped files are the window's to open.
    setAcceptDrops(false);
    m_gutter->installEventFilter(this);
    connect(this, &QPlainTextEdit::blockCountChanged, this, &CodeEdit::placeGutter);
    connect(this, &QPlainTextEdit::updateRequest, m_gutter, qOverload<>(&QWidget::update));
    connect(this, &QPlainTextEdit::cursorPositionChanged, this, &CodeEdit::tintLines);
    placeGutter();
}

void CodeEdit::showDocument(QTextDocument *text) {
    if (text != document()) {
        setExtraSelections({});
        text->setDefaultFont(font());
        setDocument(text);
        setTabStopDistance(indentWidth * QFontMetricsF(font()).horizontalAdvance(' '));
        placeGutter();
    }
}

void CodeEdit::setMarks(const QMap<int, Mark> &marks) {
    m_marks = marks;
    tintLines();
    viewport()->update();
}

void CodeEdit::goToLine(int line) {
    const QTextBlock block = document()->findBlockByNumber(std::clamp(line, 1, blockCount()) - 1);
    QTextCursor cursor(block);
    cursor.setPosition(block.position() + int(leadingSpace(block.text()).size()));
    setTextCursor(cursor);
    centerCursor();
}

void CodeEdit::tintLines() {
    QList<QTextEdit::ExtraSelection> tints;
    const auto tint = [&](const QTextBlock &block, const QColor &color, double amount) {
        QTextEdit::ExtraSelection line{QTextCursor(block), {}};
        line.format.setBackground(theme::blend(palette().color(QPalette::Base), color, amount));
        line.format.setProperty(QTextFormat::FullWidthSelection, true);
        tints.append(line);
    };
    tint(textCursor().block(), palette().color(QPalette::Text), 0.05);
    for (auto mark = m_marks.cbegin(); mark != m_marks.cend(); ++mark) {
        if (mark.key() <= blockCount()) {
            tint(document()->findBlockByNumber(mark.key() - 1),
                 theme::severityColor(mark->severity), 0.14);
        }
    }
    setExtraSelections(tints);
}

void CodeEdit::placeGutter() {
    const qsizetype digits = std::max<qsizetype>(2, QString::number(blockCount()).size());
    const int width = int(digits) * fontMetrics().horizontalAdvance('0') + 2 * gutterPadding;
    setViewportMargins(width, 0, 0, 0);
    m_gutter->setGeometry(contentsRect().left(), contentsRect().top(), width,
                          contentsRect().height());
}

void CodeEdit::forVisibleBlocks(
    const std::function<void(const QTextBlock &, const QRectF &)> &visit) const {
    for (QTextBlock block = firstVisibleBlock(); block.isValid(); block = block.next()) {
        const QRectF area = blockBoundingGeometry(block).translated(contentOffset());
        if (area.top() > viewport()->height()) {
            return;
        }
        visit(block, area);
    }
}

void CodeEdit::paintGutter() {
    QPainter painter(m_gutter);
    painter.fillRect(m_gutter->rect(), palette().color(QPalette::AlternateBase));
    forVisibleBlocks([&](const QTextBlock &block, const QRectF &area) {
        const int number = block.blockNumber() + 1;
        const QRectF cell(0, area.top(), m_gutter->width(), fontMetrics().height());
        painter.setPen(theme::dimColor());
        if (m_marks.contains(number)) {
            painter.fillRect(cell, theme::severityColor(m_marks[number].severity));
            painter.setPen(palette().color(QPalette::Base));
        }
        painter.drawText(cell.adjusted(0, 0, -gutterPadding, 0), Qt::AlignRight,
                         QString::number(number));
    });
}

void CodeEdit::paintEvent(QPaintEvent *event) {
    QPlainTextEdit::paintEvent(event);
    QPainter painter(viewport());
    forVisibleBlocks([&](const QTextBlock &block, const QRectF &area) {
        const auto mark = m_marks.constFind(block.blockNumber() + 1);
        if (mark != m_marks.cend() && block.layout()->lineCount() > 0) {
            const QTextLine code = block.layout()->lineAt(0);
            const double left = area.left() + code.naturalTextRect().right() + 24;
            painter.setPen(theme::severityColor(mark->severity));
            painter.drawText(QPointF(left, area.top() + code.ascent()),
                             mark->text.section('\n', 0, 0));
        }
    });
}

bool CodeEdit::event(QEvent *event) {
    if (event->type() == QEvent::ShortcutOverride &&
        static_cast<QKeyEvent *>(event)->matches(QKeySequence::Save) && !isReadOnly()) {
        event->accept();
        return true;
    }
    const bool result = QPlainTextEdit::event(event);
    if (event->type() == QEvent::Resize) {
        placeGutter();
    } else if (event->type() == QEvent::PaletteChange) {
        for (GlslHighlighter *highlighter : document()->findChildren<GlslHighlighter *>()) {
            highlighter->rehighlight();
        }
        tintLines();
    }
    return result;
}

bool CodeEdit::eventFilter(QObject *watched, QEvent *event) {
    if (watched == m_gutter && event->type() == QEvent::Paint) {
        paintGutter();
        return true;
    }
    return QPlainTextEdit::eventFilter(watched, event);
}

bool CodeEdit::viewportEvent(QEvent *event) {
    if (event->type() != QEvent::ToolTip) {
        return QPlainTextEdit::viewportEvent(event);
    }
    const auto *help = static_cast<QHelpEvent *>(event);
    const QString text = m_marks.value(cursorForPosition(help->pos()).blockNumber() + 1).text;
    QToolTip::showText(help->globalPos(), text.isEmpty() ? text : plainToolTip(text), this);
    return true;
}

void CodeEdit::indentLines(bool deeper) {
    QTextCursor cursor = textCursor();
    const QTextBlock last =
        document()->findBlock(std::max(cursor.selectionStart(), cursor.selectionEnd() - 1));
    cursor.beginEditBlock();
    for (QTextBlock block = document()->findBlock(cursor.selectionStart());
         block.isValid() && !(last < block); block = block.next()) {
        QTextCursor start(block);
        const QString space = leadingSpace(block.text());
        const int step = space.startsWith('\t') ? 1 : std::min(indentWidth, int(space.size()));
        start.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor, deeper ? 0 : step);
        start.insertText(deeper ? QString(indentWidth, ' ') : QString());
    }
    cursor.endEditBlock();
}

void CodeEdit::keyPressEvent(QKeyEvent *event) {
    const int key = event->key();
    const QTextCursor cursor = textCursor();
    if (isReadOnly()) {
        QPlainTextEdit::keyPressEvent(event);
        return;
    }
    if (event->matches(QKeySequence::Save)) {
        emit saveRequested();
    } else if (key == Qt::Key_Escape) {
        // Tab indents here, so this is the keyboard's way out.
        setTabChangesFocus(true);
        focusPreviousChild();
        setTabChangesFocus(false);
    } else if (key == Qt::Key_Backtab || (key == Qt::Key_Tab && cursor.hasSelection())) {
        indentLines(key == Qt::Key_Tab);
    } else if (key == Qt::Key_Tab) {
        insertPlainText(QString(indentWidth - cursor.positionInBlock() % indentWidth, ' '));
    } else if (key == Qt::Key_Return || key == Qt::Key_Enter) {
        const QString before = cursor.block().text().left(cursor.positionInBlock());
        insertPlainText('\n' + leadingSpace(before) +
                        QString(before.trimmed().endsWith('{') ? indentWidth : 0, ' '));
        ensureCursorVisible();
    } else {
        QPlainTextEdit::keyPressEvent(event);
    }
}
