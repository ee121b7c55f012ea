// The window program. `meshscope view` starts it, as
//     meshscope-window [--] [INPUT...]
//     meshscope-window --adopt SCENE     SCENE is temporary: it opens untitled, and is deleted
#include "window/files.h"
#include "window/main_window.h"

#include <QApplication>

int main(int argc, char **argv) {
    const QApplication application(argc, argv);
    prepareApplication();
    MainWindow window;
    QStringList arguments = QApplication::arguments().mid(1);
    if (arguments.size() == 2 && arguments.first() == "--adopt") {
        window.files().adopt(arguments.last());
    } else {
        arguments.removeOne("--");
        window.files().openPaths(arguments);
    }
    window.show();
    return QApplication::exec();
}
