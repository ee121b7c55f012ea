// The core's numbers, names and errors as Qt strings.
#pragma once

#include <QObject>
#include <meshscope/base.h>

class QLabel;
class QWidget;

// A string as a C argument: ms_scene_has(scene, Utf8(key)).
class Utf8 {
public:
    explicit Utf8(const QString &text) : m_bytes(text.toUtf8()) {}
    operator const char *() const { return m_bytes.constData(); }

private:
    QByteArray m_bytes;
};

// For code outside a QObject.
inline QString tr(const char *text) {
    return QObject::tr(text);
}

// A name from a file, with control characters escaped. Null gives an empty string.
QString nameText(const char *name);
// A path's last part; a built-in's whole name.
QString inputTitle(const QString &input);
QString capitalized(const QString &text);
// With `precision` significant digits, or with 0 the fewest that read back as a `type`.
QString numberText(double value, int precision = 0, ms_type type = MS_F32);
QString countText(uint64_t count);
// "1 vertex", "14,556 vertices".
QString countText(uint64_t count, const QString &one, const QString &many);
QString bytesText(uint64_t bytes);
QString errorText(const ms_error &error);

// Qt guesses whether a label or tooltip is HTML, and takes & in a menu, tab or button for a
// shortcut. Text that comes from a file goes through one of these.
QLabel *plainLabel(const QString &text = {}, QWidget *parent = nullptr);
QString plainToolTip(const QString &text);
QString plainMenuText(const QString &text);
