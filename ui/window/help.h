// The Help menu.
#pragma once

class QMainWindow;
class QMenu;

void fillHelpMenu(QMainWindow *window, QMenu *menu);
