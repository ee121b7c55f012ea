// The real window, for tests:
//
//     class LightsTest : public QObject {
//         Q_OBJECT
//     private slots:
//         void works() { Fixture f; QVERIFY(f.open("builtin:cube")); ... }
//     };
//     WINDOW_TEST_MAIN(LightsTest)
//     #include "test_lights.moc"
#pragma once

#include "document/document.h"
#include "window/shell.h"

#include <QImage>
#include <QTemporaryDir>
#include <QTest>
#include <QWidget>

class MainWindow;

// A shown window with fresh settings, and a folder for files.
class Fixture {
public:
    explicit Fixture(QSize size = {1366, 740});
    ~Fixture();

    MainWindow &window() { return *m_window; }
    Shell &shell();
    Document &document() { return shell().document(); }
    QWidget *viewport();
    // The child with this object name, or with none the first of its type. Aborts if there is none.
    template <typename T> T *find(const QString &name = {}) {
        T *child = shell().widget()->findChild<T *>(name);
        if (!child) {
            qFatal("no %s named \"%s\"", T::staticMetaObject.className(), qPrintable(name));
        }
        return child;
    }
    // Triggers the menu action with this text, less its & and its ellipsis.
    void trigger(const QString &text);

    QString path(const QString &name) const { return m_folder.filePath(name); }
    // Returns the path.
    QString write(const QString &name, const QByteArray &bytes) const;
    // Opens without asking about unsaved work, and settles. False when it failed.
    bool open(const QString &input);
    // Waits until the document has no job and queued events have run.
    void settle();
    // The viewport's pixels, after settling.
    QImage picture();
    // What the banner says; empty when it is hidden.
    QString bannerText();

private:
    QTemporaryDir m_folder;
    std::unique_ptr<MainWindow> m_window;
};

// How many pixels differ by more than `tolerance` in some channel; all of them if the sizes differ.
int differingPixels(const QImage &a, const QImage &b, int tolerance = 0);

int runWindowTests(int argc, char **argv, QObject *(*create)());
template <typename Test> QObject *createTest() {
    return new Test;
}
#define WINDOW_TEST_MAIN(Test)                                                                     \
    int main(int argc, char **argv) {                                                              \
        return runWindowTests(argc, argv, createTest<Test>);                                       \
    }
