#include "window/help.h"

#include "common/controls.h"
#include "common/text.h"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QMainWindow>
#include <QMenuBar>
#include <QMessageBox>
#include <QTreeWidget>
#include <meshscope/base.h>

namespace {

const char *const gestures[][2] = {
    {"Orbit", "Drag; arrow keys"},
    {"Pan", "Right, middle or Shift+drag; Shift+arrow keys"},
    {"Zoom", "Wheel; Ctrl+drag; + and -"},
    {"Orbit about a point", "Double-click"},
    {"Pick a vertex or face", "Click; Enter picks at the centre"},
    {"Pick a face, never a vertex", "Shift+click"},
    {"Add to the selection", "Ctrl+click"},
    {"Move the selected light", "Drag its marker; arrow keys, Page Up and Page Down"},
    {"Orbit while a light is selected", "Ctrl+arrow keys"},
    {"Cancel, dismiss or deselect", "Esc"}};

void listShortcuts(const QMenu *menu, QTreeWidgetItem *group) {
    for (const QAction *action : menu->actions()) {
        if (action->menu()) {
            listShortcuts(action->menu(), group);
        } else if (!action->shortcut().isEmpty()) {
            new QTreeWidgetItem(group, {action->iconText().remove("…"),
                                        action->shortcut().toString(QKeySequence::NativeText)});
        }
    }
}

void showControls(QMainWindow *window) {
    auto *tree = new QTreeWidget;
    tree->setColumnCount(2);
    tree->setHeaderHidden(true);
    tree->setRootIsDecorated(false);
    const auto addGroup = [tree](const QString &title) {
        auto *group = new QTreeWidgetItem(tree, {title});
        QFont bold = tree->font();
        bold.setBold(true);
        group->setFont(0, bold);
        return group;
    };
    QTreeWidgetItem *viewport = addGroup(tr("In the viewport"));
    for (const auto &gesture : gestures) {
        new QTreeWidgetItem(viewport, {tr(gesture[0]), tr(gesture[1])});
    }
    for (const QAction *title : window->menuBar()->actions()) {
        listShortcuts(title->menu(), addGroup(title->iconText()));
    }
    tree->expandAll();
    tree->resizeColumnToContents(0);
    tree->setColumnWidth(0, tree->columnWidth(0) + tree->indentation());

    auto *dialog = new QDialog(window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Mouse and Keys"));
    auto *buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::close);
    auto *layout = new QVBoxLayout(dialog);
    layout->addWidget(tree);
    layout->addWidget(buttons);
    resizeWithinScreen(dialog, {tree->fontMetrics().averageCharWidth() * 100, 560});
    dialog->show();
}

} // namespace

void fillHelpMenu(QMainWindow *window, QMenu *menu) {
    menu->addAction(tr("&Mouse and Keys"), Qt::Key_F1, window, [window] { showControls(window); });
    menu->addAction(tr("&About meshscope"), window, [window] {
        QMessageBox::about(window, tr("About meshscope"),
                           tr("<b>meshscope %1</b><p>A shader and mesh inspector, under the MIT "
                              "licence.<p>Whatever this window tells, the command line prints: see "
                              "<tt>meshscope --help</tt>.")
                               .arg(ms_version()));
    });
}
