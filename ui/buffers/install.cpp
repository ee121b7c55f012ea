// Puts the buffer workbench into the window.
#include "buffers/buffers_panel.h"
#include "buffers/layout_panel.h"
#include "buffers/problems_panel.h"
#include "buffers/raw_dialog.h"
#include "buffers/uv_panel.h"
#include "common/controls.h"
#include "window/shell.h"

#include <QAction>
#include <QBoxLayout>
#include <QDockWidget>
#include <QFileInfo>

namespace {

// Made at its first use, to keep it out of the start-up.
RawDialog &rawDialog(Shell &shell) {
    auto *dialog = shell.widget()->findChild<RawDialog *>();
    return dialog ? *dialog : *new RawDialog(shell);
}

// Qt only moves a dock behind another tab off screen. Hiding its panel stops that panel's work, and
// the holder keeps the dock's size meanwhile.
void addRestingPanel(Shell &shell, QWidget *panel, const QString &id, const QString &title,
                     Shell::Side side) {
    QSizePolicy policy = panel->sizePolicy();
    policy.setRetainSizeWhenHidden(true);
    panel->setSizePolicy(policy);
    auto *holder = new QWidget;
    auto *layout = new QVBoxLayout(holder);
    layout->setContentsMargins({});
    layout->addWidget(panel);
    shell.addPanel(holder, id, title, side);
    if (const auto *dock = qobject_cast<QDockWidget *>(holder->parentWidget())) {
        QObject::connect(dock, &QDockWidget::visibilityChanged, panel, &QWidget::setVisible);
    }
}

bool isRawFile(const QString &path) {
    return QStringList{"bin", "buf", "vb", "vbo"}.contains(QFileInfo(path).suffix(),
                                                           Qt::CaseInsensitive);
}

void installRawBytes(Shell &shell) {
    auto *open = new QAction(QObject::tr("Open Ra&w Bytes…"), shell.widget());
    QObject::connect(open, &QAction::triggered, shell.widget(), [&shell] {
        const QString path = askOpenPath(shell.widget(), QObject::tr("Open Raw Bytes"), {});
        if (!path.isEmpty()) {
            rawDialog(shell).openFile(path);
        }
    });
    shell.addMenuAction(Shell::Section::FileOpen, open);
    shell.addFileHandler(isRawFile, [&shell](const QStringList &paths) {
        rawDialog(shell).openFile(paths.first());
    });
}

} // namespace

void installBufferPanels(Shell &shell) {
    installRawBytes(shell);
    auto *layout = new LayoutPanel(shell.document());
    auto *buffers = new BuffersPanel(shell);
    addRestingPanel(shell, layout, "layout", QObject::tr("Layout"), Shell::Side::Right);
    addRestingPanel(shell, new UvPanel(shell.document()), "uv", QObject::tr("UV"),
                    Shell::Side::Right);
    addRestingPanel(shell, buffers, "buffers", QObject::tr("Buffers"), Shell::Side::Bottom);
    addRestingPanel(shell, new ProblemsPanel(shell), "problems", QObject::tr("Problems"),
                    Shell::Side::Bottom);

    QObject::connect(layout, &LayoutPanel::rawLayoutRequested, layout,
                     [&shell] { rawDialog(shell).editCurrentObject(); });
    QObject::connect(layout, &LayoutPanel::attributeChosen, buffers,
                     [&shell, buffers](const QString &name) {
                         shell.showPanel("buffers");
                         buffers->showAttribute(name);
                     });
}
