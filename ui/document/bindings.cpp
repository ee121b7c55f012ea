#include "document/bindings.h"

#include <QAbstractButton>
#include <QAction>
#include <QComboBox>
#include <QEvent>
#include <QPointer>
#include <QTimer>

namespace {

void follow(Document &document, QObject *control, const QString &key,
            const std::function<void()> &show) {
    control->setObjectName(key);
    show();
    QObject::connect(&document, &Document::changed, control,
                     [show, mine = changesOfKey(key)](Document::Changes changes) {
                         if (changes & mine) {
                             show();
                         }
                     });
}

template <typename Control, typename Signal>
Control *bindSwitch(Document &document, Control *control, Signal used, const QString &key,
                    const QString &label) {
    control->setCheckable(true);
    const auto show = [&document, control, key] { control->setChecked(document.number(key) != 0); };
    follow(document, control, key, show);
    QObject::connect(control, used, &document, [&document, key, label, show](bool on) {
        const bool done =
            document.edit(label, changesOfKey(key), [&](ms_scene *scene, ms_error *error) {
                return ms_scene_set_number(scene, key.toUtf8().constData(), on, error);
            });
        if (!done) {
            show();
        }
    });
    return control;
}

class Refresher : public QObject {
public:
    Refresher(QWidget *panel, std::function<void()> refresh)
        : QObject(panel), m_panel(panel), m_refresh(std::move(refresh)) {
        m_timer.setSingleShot(true);
        connect(&m_timer, &QTimer::timeout, this, &Refresher::catchUp);
        panel->installEventFilter(this);
        invalidate();
    }

    void invalidate() {
        m_stale = true;
        if (m_panel->isVisible()) {
            m_timer.start(0);
        }
    }

protected:
    bool eventFilter(QObject *, QEvent *event) override {
        if (event->type() == QEvent::Show && m_stale) {
            m_timer.start(0);
        }
        return false;
    }

private:
    void catchUp() {
        if (m_stale && m_panel->isVisible()) {
            m_stale = false;
            m_refresh();
        }
    }

    QWidget *m_panel;
    std::function<void()> m_refresh;
    QTimer m_timer;
    bool m_stale = true;
};

} // namespace

void reportDrags(Document &document, const ValueEditor *editor) {
    QObject::connect(editor, &ValueEditor::draggingChanged, &document, &Document::setDragging);
    QObject::connect(editor, &ValueEditor::dragCancelled, &document, &Document::cancelDrag);
}

ValueEditor *bindKey(Document &document, ValueEditor *editor, const QString &key,
                     const QString &label) {
    const auto show = [&document, editor, key] { editor->setValues(document.numbers(key)); };
    follow(document, editor, key, show);
    QObject::connect(editor, &ValueEditor::edited, &document,
                     [&document, key, label, show](const Numbers &values) {
                         if (!document.setNumbers(label, key, values)) {
                             show();
                         }
                     });
    reportDrags(document, editor);
    return editor;
}

QAbstractButton *bindKey(Document &document, QAbstractButton *button, const QString &key,
                         const QString &label) {
    return bindSwitch(document, button, &QAbstractButton::clicked, key, label);
}

QAction *bindKey(Document &document, QAction *action, const QString &key, const QString &label) {
    return bindSwitch(document, action, &QAction::triggered, key, label);
}

QComboBox *bindKey(Document &document, QComboBox *box, const QString &key, const QString &label) {
    const auto show = [&document, box, key] {
        box->setCurrentIndex(box->findData(document.text(key)));
    };
    follow(document, box, key, show);
    QObject::connect(box, &QComboBox::activated, &document, [&document, box, key, label, show] {
        if (!document.setText(label, key, box->currentData().toString())) {
            show();
        }
    });
    return box;
}

std::function<void()> refreshWhenVisible(Document &document, QWidget *panel,
                                         Document::Changes changes, std::function<void()> refresh) {
    auto *refresher = new Refresher(panel, std::move(refresh));
    QObject::connect(&document, &Document::changed, refresher,
                     [refresher, changes](Document::Changes happened) {
                         if (happened & changes) {
                             refresher->invalidate();
                         }
                     });
    return [alive = QPointer<Refresher>(refresher)] {
        if (alive) {
            alive->invalidate();
        }
    };
}
