// Puts the buffer workbench into the window.
#include "buffers/buffers_panel.h"
#include "buffers/layout_panel.h"
#include "buffers/problems_panel.h"
#include "buffers/raw_dialog.h"
#include "buffers/uv_panel.h"
#include "common/controls.h"
#include "window/shell.h"

#include <QAction>
#include <QFileInfo>

namespace {

// Made at its first use, to keep it out of the start-up.
RawDialog &rawDialog(Shell &shell) {
    auto *dialog = shell.widget()->findChild<RawDialog *>();
    return dialog ? *dialog : *new RawDialog(shell);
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
    shell.addPanel(layout, "layout", QObject::tr("Layout"), Shell::Side::Right);
    shell.addPanel(new UvPanel(shell.document()), "uv", QObject::tr("UV"), Shell::Side::Right);
    shell.addPanel(buffers, "buffers", QObject::tr("Buffers"), Shell::Side::Bottom);
    shell.addPanel(new ProblemsPanel(shell), "problems", QObject::tr("Problems"),
                   Shell::Side::Bottom);

    QObject::connect(layout, &LayoutPanel::rawLayoutRequested, layout,
                     [&shell] { rawDialog(shell).editCurrentObject(); });
    QObject::connect(layout, &LayoutPanel::attributeChosen, buffers,
                     [&shell, buffers](const QString &name) {
                         shell.showPanel("buffers");
                         buffers->showAttribute(name);
                     });
}
