#include "window/appearance.h"

#include "common/theme.h"

#include <QActionGroup>
#include <QApplication>
#include <QMenu>
#include <QSettings>
#include <QToolTip>

namespace {

QString chosenAppearance() {
    return QSettings().value("window/appearance", "system").toString();
}

QPalette makePalette(const QColor &window, const QColor &base, const QColor &button,
                     const QColor &text, const QColor &accent) {
    QPalette palette(button, window);
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, theme::blend(text, window, 0.6));
    }
    palette.setColor(QPalette::Base, base);
    palette.setColor(QPalette::Disabled, QPalette::Base, window);
    palette.setColor(QPalette::AlternateBase, theme::blend(base, text, 0.035));
    palette.setColor(QPalette::ToolTipBase, base);

    palette.setColor(QPalette::Highlight, accent);
    palette.setColor(QPalette::Disabled, QPalette::Highlight, theme::blend(text, window, 0.7));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, theme::blend(accent, text, 0.3));
    return palette;
}

QPalette paletteFor(const QString &appearance) {
    if (appearance == "dark") {
        return makePalette(QColor(0x303339), QColor(0x222428), QColor(0x3b3f46), QColor(0xe2e4e8),
                           QColor(0x3574c9));
    }
    if (appearance == "light") {
        return makePalette(QColor(0xf1f2f4), Qt::white, QColor(0xf1f2f4), QColor(0x1d2025),
                           QColor(0x2f74d0));
    }
    // With no role set, each follows the system.
    return {};
}

} // namespace

void applyAppearance() {
    QApplication::setPalette(paletteFor(chosenAppearance()));
    // Secondary text is in the placeholder's colour, which some systems make too faint to read.
    QPalette readable = paletteFor(chosenAppearance());
    readable.setColor(QPalette::PlaceholderText, theme::dimColor());
    QApplication::setPalette(readable);
    QToolTip::setPalette(QApplication::palette());
}

void fillAppearanceMenu(QMenu *menu) {
    auto *group = new QActionGroup(menu);
    const std::pair<QString, QString> choices[] = {{QObject::tr("&System"), "system"},
                                                   {QObject::tr("&Light"), "light"},
                                                   {QObject::tr("&Dark"), "dark"}};
    for (const auto &[text, name] : choices) {
        QAction *action = menu->addAction(text, menu, [chosen = name] {
            QSettings().setValue("window/appearance", chosen);
            applyAppearance();
        });
        action->setCheckable(true);
        action->setChecked(name == chosenAppearance());
        group->addAction(action);
    }
}
