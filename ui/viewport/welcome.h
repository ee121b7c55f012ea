// What stands in the viewport while no model is open.
#pragma once

#include <QWidget>

// Beside the program in a build folder, else where an installation has them.
QString samplesFolder();
// The sample scenes, then the sample models.
QStringList samplePaths();
// "Night street" for night-street.scope.json; a model keeps its extension.
QString sampleTitle(const QString &path);

class Welcome : public QWidget {
    Q_OBJECT

public:
    explicit Welcome(QWidget *parent = nullptr);

signals:
    void chosen(const QString &input);
    void browseRequested();
};
