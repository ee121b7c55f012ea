#include "common/text.h"

#include <QLabel>

QString nameText(const char *name) {
    char text[MS_MESSAGE_SIZE];
    return QString::fromUtf8(ms_text_printable(name ? name : "", text, sizeof text));
}

QString inputTitle(const QString &input) {
    return nameText(Utf8(input.section('/', -1)));
}

QString capitalized(const QString &text) {
    return text.left(1).toUpper() + text.mid(1);
}

QString numberText(double value, int precision, ms_type type) {
    char text[MS_NUMBER_SIZE];
    ms_number_format(value, type, precision, text);
    return QString::fromLatin1(text);
}

QString countText(uint64_t count) {
    char text[MS_NUMBER_SIZE];
    return QString::fromUtf8(ms_count_format(count, text));
}

QString countText(uint64_t count, const QString &one, const QString &many) {
    return countText(count) + ' ' + (count == 1 ? one : many);
}

QString bytesText(uint64_t bytes) {
    char text[MS_NUMBER_SIZE];
    return QString::fromUtf8(ms_bytes_format(bytes, text));
}

QString errorText(const ms_error &error) {
    char text[MS_MESSAGE_SIZE];
    return QString::fromUtf8(ms_error_describe(&error, text, sizeof text));
}

QLabel *plainLabel(const QString &text, QWidget *parent) {
    auto *label = new QLabel(parent);
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    return label;
}

QString plainToolTip(const QString &text) {
    if (text.isEmpty()) {
        return {};
    }
    constexpr int longestUnwrapped = 80;
    const bool wrap = text.size() > longestUnwrapped;
    return QString("<p style='white-space:%1'>%2</p>")
        .arg(wrap ? "pre-wrap" : "pre", text.toHtmlEscaped());
}

QString plainMenuText(const QString &text) {
    return QString(text).replace('&', "&&");
}
