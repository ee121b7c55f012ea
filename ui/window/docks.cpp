#include "window/docks.h"

#include <QAction>
#include <QBoxLayout>
#include <QDockWidget>
#include <QEvent>
#include <QMainWindow>
#include <QMenu>
#include <QSettings>
#include <QTabBar>
#include <QTimer>

namespace {

// Raise it when panels come or go, so that an older arrangement is dropped.
constexpr int arrangementVersion = 1;

// The order of tabs and of the menu. The first nine get Ctrl and a digit.
const QStringList panelOrder = {"scene",  "object", "pose",    "layout",   "shader", "material",
                                "lights", "uv",     "buffers", "problems", "source", "pixel"};
const QStringList numberedPanels = {"scene",  "object", "layout",  "shader",  "material",
                                    "lights", "uv",     "buffers", "problems"};

Qt::DockWidgetArea areaOf(Shell::Side side) {
    return side == Shell::Side::Left    ? Qt::LeftDockWidgetArea
           : side == Shell::Side::Right ? Qt::RightDockWidgetArea
                                        : Qt::BottomDockWidgetArea;
}

} // namespace

Docks::Docks(QMainWindow *window)
    : QObject(window), m_window(window), m_rearrange(new QAction(tr("&Rearrange"), this)) {
    window->setDockOptions(QMainWindow::AllowNestedDocks | QMainWindow::AllowTabbedDocks);
    window->setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    window->setDocumentMode(true);
    window->installEventFilter(this);
    m_rearrange->setCheckable(true);
    m_rearrange->setStatusTip(tr("Show title bars, to drag, float or close panels"));
    connect(m_rearrange, &QAction::toggled, this, &Docks::trimTitleBars);
}

void Docks::add(QWidget *panel, const QString &id, const QString &title, Shell::Side side) {
    auto *dock = new QDockWidget(title, m_window);
    dock->setObjectName(id + "-dock");
    dock->setProperty("id", id);
    // Qt only moves a dock behind another tab off screen. Hiding its panel stops that panel's work;
    // the holder keeps the dock's size.
    QSizePolicy policy = panel->sizePolicy();
    policy.setRetainSizeWhenHidden(true);
    panel->setSizePolicy(policy);
    auto *holder = new QWidget;
    auto *layout = new QVBoxLayout(holder);
    layout->setContentsMargins({});
    layout->addWidget(panel);
    dock->setWidget(holder);
    connect(dock, &QDockWidget::visibilityChanged, panel, &QWidget::setVisible);
    m_entries.append({dock, side});
    const auto later = [this] { QTimer::singleShot(0, this, &Docks::trimTitleBars); };
    connect(dock, &QDockWidget::dockLocationChanged, this, later);
    connect(dock, &QDockWidget::topLevelChanged, this, later);
    connect(dock->toggleViewAction(), &QAction::toggled, this, later);
}

QDockWidget *Docks::find(const QString &id) const {
    return m_window->findChild<QDockWidget *>(id + "-dock");
}

void Docks::show(const QString &id) {
    QDockWidget *dock = find(id);
    if (!dock) {
        return;
    }
    // Left to Qt, the focus of a panel that gets covered lands on the toolbar.
    const QList<QDockWidget *> covered = m_window->tabifiedDockWidgets(dock);
    if (std::any_of(covered.begin(), covered.end(), [this](const QDockWidget *other) {
            return other->isAncestorOf(m_window->focusWidget());
        })) {
        focus(dock);
    } else {
        dock->show();
        dock->raise();
    }
}

void Docks::finish(QMenu *menu) {
    const auto rank = [](const Entry &entry) {
        return size_t(panelOrder.indexOf(entry.dock->property("id").toString()));
    };
    std::stable_sort(m_entries.begin(), m_entries.end(),
                     [&](const Entry &a, const Entry &b) { return rank(a) < rank(b); });
    for (const Entry &entry : m_entries) {
        QAction *action = menu->addAction(entry.dock->windowTitle(), this,
                                          [this, dock = entry.dock] { focus(dock); });
        const qsizetype number = numberedPanels.indexOf(entry.dock->property("id").toString());
        if (number >= 0) {
            action->setShortcut(QKeySequence(QString("Ctrl+%1").arg(number + 1)));
        }
    }
    menu->addSeparator();
    menu->addAction(m_rearrange);
    menu->addAction(tr("Reset &Arrangement"), this, &Docks::arrange);

    arrange();
    if (m_window->restoreState(QSettings().value("window/docks").toByteArray(),
                               arrangementVersion)) {
        m_needsSizes = false;
    }
    trimTitleBars();
}

void Docks::save() const {
    QSettings().setValue("window/docks", m_window->saveState(arrangementVersion));
}

bool Docks::eventFilter(QObject *, QEvent *event) {
    if (event->type() == QEvent::Show) {
        if (std::exchange(m_needsSizes, false)) {
            giveUsualSizes();
        }
        trimTitleBars();
    }
    return false;
}

void Docks::arrange() {
    // Panels stand side by side until they are tabbed, which would widen the window to hold them.
    for (const Entry &entry : m_entries) {
        entry.dock->setFloating(false);
        m_window->removeDockWidget(entry.dock);
    }
    QMap<Shell::Side, QDockWidget *> firsts;
    for (const Entry &entry : m_entries) {
        m_window->addDockWidget(areaOf(entry.side), entry.dock);
        if (QDockWidget *first = firsts.value(entry.side)) {
            m_window->tabifyDockWidget(first, entry.dock);
        } else {
            firsts[entry.side] = entry.dock;
        }
        entry.dock->show();
    }
    for (QDockWidget *first : firsts) {
        first->raise();
    }
    giveUsualSizes();
    m_needsSizes = !m_window->isVisible();
}

void Docks::giveUsualSizes() {
    const int em = m_window->fontMetrics().height();
    for (const Entry &entry : m_entries) {
        if (entry.side == Shell::Side::Bottom) {
            m_window->resizeDocks({entry.dock}, {m_window->height() * 27 / 100}, Qt::Vertical);
        } else {
            const int width = entry.side == Shell::Side::Left
                                  ? std::max(15 * em, m_window->width() * 16 / 100)
                                  : std::max(22 * em, m_window->width() * 25 / 100);
            m_window->resizeDocks({entry.dock}, {width}, Qt::Horizontal);
        }
    }
}

void Docks::focus(QDockWidget *dock) {
    dock->show();
    dock->raise();
    dock->activateWindow();
    for (QWidget *next = dock->nextInFocusChain(); next != dock; next = next->nextInFocusChain()) {
        if (dock->widget()->isAncestorOf(next) && next->isVisible() && next->isEnabled() &&
            next->focusPolicy() & Qt::TabFocus) {
            next->setFocus(Qt::ShortcutFocusReason);
            return;
        }
    }
}

// A tab already names its panel, so a title bar under it only takes room.
void Docks::trimTitleBars() {
    for (const Entry &entry : m_entries) {
        const QList<QDockWidget *> others = m_window->tabifiedDockWidgets(entry.dock);
        const bool tabbed = std::any_of(others.begin(), others.end(),
                                        [](const QDockWidget *dock) { return !dock->isHidden(); });
        const bool bare = tabbed && !entry.dock->isFloating() && !m_rearrange->isChecked();
        QWidget *blank = entry.dock->titleBarWidget();
        if (bare != (blank != nullptr)) {
            entry.dock->setTitleBarWidget(bare ? new QWidget(entry.dock) : nullptr);
            delete blank;
        }
    }
    for (QTabBar *tabs : m_window->findChildren<QTabBar *>(Qt::FindDirectChildrenOnly)) {
        tabs->setExpanding(false);
        tabs->setElideMode(Qt::ElideNone);
    }
}
