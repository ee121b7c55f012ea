#include "support/gestures.h"

#include <QAbstractButton>
#include <QApplication>
#include <QDialog>
#include <QLineEdit>
#include <QSlider>
#include <QStyleOptionSlider>
#include <QTest>
#include <QTimer>

void drag(QWidget *widget, QPoint from, QPoint to, const std::function<void()> &halfway) {
    constexpr int steps = 4;
    QTest::mousePress(widget, Qt::LeftButton, {}, from);
    for (int step = 1; step <= steps; step++) {
        const QPoint at = from + (to - from) * step / steps;
        QMouseEvent move(QEvent::MouseMove, at, widget->mapToGlobal(at), Qt::NoButton,
                         Qt::LeftButton, {});
        QApplication::sendEvent(widget, &move);
    }
    if (halfway) {
        halfway();
    }
    QTest::mouseRelease(widget, Qt::LeftButton, {}, to);
}

void dragSlider(QSlider *slider, double fraction, const std::function<void()> &halfway) {
    QStyleOptionSlider option;
    option.initFrom(slider);
    option.minimum = slider->minimum();
    option.maximum = slider->maximum();
    option.sliderPosition = slider->sliderPosition();
    const QRect handle = slider->style()->subControlRect(QStyle::CC_Slider, &option,
                                                         QStyle::SC_SliderHandle, slider);
    drag(slider, handle.center(), {qRound(fraction * slider->width()), handle.center().y()},
         halfway);
}

void typeInto(QLineEdit *box, const QString &text) {
    box->selectAll();
    QTest::keyClicks(box, text);
    QTest::keyClick(box, Qt::Key_Return);
}

bool answerDialog(const std::function<void()> &cause,
                  const std::function<void(QDialog *)> &answer) {
    bool answered = false;
    QTimer poll;
    QObject::connect(&poll, &QTimer::timeout, [&] {
        if (auto *dialog = qobject_cast<QDialog *>(QApplication::activeModalWidget())) {
            poll.stop();
            answered = true;
            answer(dialog);
        }
    });
    poll.start(5);
    cause();
    return answered;
}

bool chooseFile(const std::function<void()> &cause, const QString &path) {
    return answerDialog(cause, [&](QDialog *dialog) {
        dialog->findChild<QLineEdit *>("fileNameEdit")->setText(path);
        dialog->accept();
    });
}

void pressButton(QWidget *within, const QString &text) {
    for (QAbstractButton *button : within->findChildren<QAbstractButton *>()) {
        if (button->isVisible() && button->text().remove('&').remove("…") == text) {
            button->click();
            return;
        }
    }
    qFatal("no button \"%s\"", qPrintable(text));
}
