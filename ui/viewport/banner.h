// A message across the top of the viewport.
#pragma once

#include <QWidget>
#include <functional>
#include <meshscope/base.h>

class QBoxLayout;
class QLabel;

class Banner : public QWidget {
    Q_OBJECT

public:
    explicit Banner(QWidget *parent = nullptr);

    // Replaces the last message and its buttons.
    void say(ms_severity severity, const QString &text);
    // A button that hides the banner and then runs `action`.
    void offer(const QString &label, const std::function<void()> &action);
    // Empty when hidden.
    QString text() const;

protected:
    void paintEvent(QPaintEvent *event) override;

private:
    QLabel *m_label;
    QBoxLayout *m_offers;
    QString m_text;
    ms_severity m_severity = MS_NOTE;
};
