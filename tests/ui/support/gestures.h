// What a user does to controls and dialogs.
#pragma once

#include <QPoint>
#include <functional>

class QDialog;
class QLineEdit;
class QSlider;
class QString;
class QWidget;

// With the left button. `halfway` runs after the last move, while the button is still down.
void drag(QWidget *widget, QPoint from, QPoint to, const std::function<void()> &halfway = {});
// Drags the handle to this fraction of the slider's length.
void dragSlider(QSlider *slider, double fraction, const std::function<void()> &halfway = {});
// Replaces the text, and presses Enter.
void typeInto(QLineEdit *box, const QString &text);
// Runs `cause`, and hands `answer` the modal dialog that it opens. False if none opened.
bool answerDialog(const std::function<void()> &cause, const std::function<void(QDialog *)> &answer);
// Answers a file dialog.
bool chooseFile(const std::function<void()> &cause, const QString &path);
// Presses the visible button with this text. Aborts if there is none.
void pressButton(QWidget *within, const QString &text);
