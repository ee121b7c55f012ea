// The camera, overlay and draw switches: the View menu, and their buttons on the toolbar.
#pragma once

#include "document/document.h"

class QAction;
class QIcon;
class QMenu;
class QToolBar;
class Viewport;

// `viewport` is null when there is no GL.
void fillViewMenu(Document &document, Viewport *viewport, QMenu *menu, QToolBar *toolBar);
// Adds the action to the toolbar, with its shortcut in the tooltip.
void addToolButton(QToolBar *toolBar, QAction *action, const QIcon &icon);
