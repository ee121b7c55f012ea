#include "viewport/banner.h"

#include "common/controls.h"
#include "common/text.h"
#include "common/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

namespace {

// A label cannot wrap a long path, and would cut off the cause that follows it.
QString breakable(QString text) {
    constexpr int longest = 600;
    constexpr QChar zeroWidthSpace(0x200b);
    if (text.size() > longest) {
        text = text.first(longest / 2) + "…" + text.last(longest / 2);
    }
    return text.replace('/', QString('/') + zeroWidthSpace);
}

} // namespace

Banner::Banner(QWidget *parent)
    : QWidget(parent), m_label(plainLabel()), m_offers(new QHBoxLayout) {
    setAttribute(Qt::WA_NoMousePropagation);
    m_label->setWordWrap(true);
    QToolButton *close = iconButton(Icon::Close, tr("Dismiss (Esc)"));
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    auto *layout = new QHBoxLayout(this);
    layout->setContentsMargins(14, 6, 6, 6);
    layout->addWidget(m_label, 1);
    layout->addLayout(m_offers);
    layout->addWidget(close);
    hide();
}

void Banner::say(ms_severity severity, const QString &text) {
    while (const QLayoutItem *item = m_offers->takeAt(0)) {
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
    m_severity = severity;
    m_text = text;
    m_label->setText(breakable(text));
    setVisible(!text.isEmpty());
    update();
}

void Banner::offer(const QString &label, const std::function<void()> &action) {
    auto *button = new QPushButton(label);
    m_offers->addWidget(button);
    connect(button, &QPushButton::clicked, this, [this, action] {
        hide();
        action();
    });
}

QString Banner::text() const {
    return isHidden() ? QString() : m_text;
}

void Banner::paintEvent(QPaintEvent *) {
    const QColor accent = theme::severityColor(m_severity);
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(accent);
    painter.setBrush(theme::blend(palette().color(QPalette::Window), accent, 0.14));
    painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4);
    painter.setBrush(accent);
    painter.drawRoundedRect(QRectF(0.5, 0.5, 4, height() - 1), 2, 2);
}
