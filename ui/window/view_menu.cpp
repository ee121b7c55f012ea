#include "window/view_menu.h"

#include "common/controls.h"
#include "common/text.h"
#include "document/bindings.h"
#include "document/commands.h"
#include "viewport/viewport.h"
#include "window/color_menu.h"

#include <QActionGroup>
#include <QMenu>
#include <QToolBar>
#include <QToolButton>

namespace {

struct Overlay {
    const char *name, *text, *shortcut;
    std::optional<Icon> icon;
};

const Overlay overlays[] = {{"wireframe", "&Wireframe", "W", Icon::Wireframe},
                            {"points", "&Points", "P", Icon::Points},
                            {"normals", "&Normals", "N", Icon::Normals},
                            {"tangents", "&Tangent Frames", "T", {}},
                            {"numbers", "&Vertex Numbers", "V", {}},
                            {"bounds", "B&ounds", "", {}},
                            {"backfaces", "&Back Faces", "B", {}},
                            {"checker", "UV &Checker", "K", {}},
                            {"skeleton", "&Skeleton", "", {}},
                            {"non_finite", "NaN and &Infinite Pixels", "", {}},
                            {"grid", "&Grid", "G", Icon::Grid},
                            {"axes", "&Axes", "", {}},
                            {"lights", "&Light Markers", "L", Icon::Light}};

// One action a value, with the scene's checked. A value that reads as a number is set as one.
void addChoices(Document &document, QMenu *menu, const QString &key, const QString &label,
                const QList<std::pair<QString, QString>> &choices) {
    auto *group = new QActionGroup(menu);
    for (const auto &[text, value] : choices) {
        double number = 0;
        const bool numeric = ms_number_parse(Utf8(value), &number);
        QAction *action = group->addAction(menu->addAction(text));
        action->setCheckable(true);
        QObject::connect(action, &QAction::triggered, &document, [=, &document, chosen = value] {
            numeric ? document.setNumbers(label, key, {number})
                    : document.setText(label, key, chosen);
        });
        QObject::connect(menu, &QMenu::aboutToShow, action, [=, &document, chosen = value] {
            action->setChecked(numeric ? document.number(key) == number
                                       : document.text(key) == chosen);
        });
    }
}

void fillCameraMenu(Document &document, QMenu *menu) {
    const char *const sides[] = {"&Front", "&Back", "&Right", "&Left", "&Top", "B&ottom"};
    for (int side = MS_VIEW_FRONT; side <= MS_VIEW_BOTTOM; side++) {
        menu->addAction(tr(sides[side]), Qt::Key_1 + side, &document, [&document, side] {
            document.setCamera(ms_camera_axis_view(document.camera(), ms_axis_view(side)));
        });
    }
    menu->addSeparator();
    QList<std::pair<QString, QString>> angles;
    for (const char *angle : {"20", "30", "45", "60", "75", "90"}) {
        angles.append({QString(angle) + "°", angle});
    }
    addChoices(document, menu->addMenu(tr("Field of &View")), "camera/fov", {}, angles);
}

void fillDrawMenu(Document &document, QMenu *menu) {
    addChoices(document, menu->addMenu(tr("&Cull")), "draw/cull", tr("Change Culling"),
               {{tr("By &Material"), "material"},
                {tr("&Nothing"), "none"},
                {tr("&Back Faces"), "back"},
                {tr("&Front Faces"), "front"}});
    addChoices(document, menu->addMenu(tr("&Front Face")), "draw/front_face", tr("Change Winding"),
               {{tr("C&ounter-clockwise"), "ccw"}, {tr("&Clockwise"), "cw"}});
    addChoices(document, menu->addMenu(tr("&Blend")), "draw/blend", tr("Change Blending"),
               {{tr("By &Material"), "material"}, {tr("O&ff"), "off"}, {tr("O&n"), "on"}});
    bindKey(document, menu->addAction(tr("&Depth Test")), "draw/depth_test",
            tr("Switch Depth Test"));
    menu->addSeparator();
    addChoices(document, menu->addMenu(tr("&Anti-aliasing")), "samples", {},
               {{tr("&Off"), "1"},
                {tr("&2 Samples"), "2"},
                {tr("&4 Samples"), "4"},
                {tr("&8 Samples"), "8"}});
}

void addMenuButton(QToolBar *toolBar, QMenu *menu) {
    auto *button = new QToolButton;
    button->setText(menu->menuAction()->iconText() + ' ');
    button->setMenu(menu);
    button->setPopupMode(QToolButton::InstantPopup);
    toolBar->addWidget(button);
}

} // namespace

void addToolButton(QToolBar *toolBar, QAction *action, const QIcon &icon) {
    action->setIcon(icon);
    action->setIconVisibleInMenu(!action->isCheckable());
    if (!action->shortcut().isEmpty()) {
        action->setToolTip(QString("%1 (%2)").arg(
            action->iconText().remove("…"), action->shortcut().toString(QKeySequence::NativeText)));
    }
    toolBar->addAction(action);
}

void fillViewMenu(Document &document, Viewport *viewport, QMenu *menu, QToolBar *toolBar) {
    QAction *all = menu->addAction(tr("Frame &All"), Qt::Key_A, &document,
                                   [&document] { frameAll(document); });
    QAction *selection = menu->addAction(tr("&Frame Selection"), Qt::Key_F, &document,
                                         [&document] { frameSelection(document); });
    QObject::connect(&document, &Document::frameSelectionRequested, selection, &QAction::trigger);
    fillCameraMenu(document, menu->addMenu(tr("Ca&mera")));
    QAction *orthographic = bindKey(document, menu->addAction(tr("&Orthographic"), Qt::Key_O),
                                    "camera/orthographic", {});
    menu->addSeparator();

    QMenu *overlayMenu = menu->addMenu(tr("O&verlays"));
    for (const Overlay &overlay : overlays) {
        QAction *action = overlayMenu->addAction(tr(overlay.text), QKeySequence(overlay.shortcut));
        bindKey(document, action, QString("overlays/") + overlay.name, {});
        if (overlay.icon) {
            addToolButton(toolBar, action, icon(*overlay.icon));
        }
    }
    overlayMenu->insertSeparator(overlayMenu->findChild<QAction *>("overlays/grid"));
    QMenu *colorMenu = menu->addMenu(tr("&Colour By"));
    keepColorMenu(document, colorMenu);
    QMenu *drawMenu = menu->addMenu(tr("&Drawing"));
    fillDrawMenu(document, drawMenu);
    QAction *seeThrough = menu->addAction(tr("See Selection &Through Model"), Qt::Key_X);
    seeThrough->setCheckable(true);
    seeThrough->setObjectName("see-through");
    seeThrough->setIconText(tr("See through"));
    if (viewport) {
        QObject::connect(seeThrough, &QAction::toggled, viewport, &Viewport::setSeeThrough);
    }

    for (QMenu *submenu : {overlayMenu, colorMenu, drawMenu}) {
        addMenuButton(toolBar, submenu);
    }
    toolBar->addSeparator();
    addToolButton(toolBar, all, icon(Icon::Frame));
    addToolButton(toolBar, orthographic, icon(Icon::Orthographic));
}
