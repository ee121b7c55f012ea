// Light and dark palettes.
#pragma once

class QMenu;

// Applies the user's last choice: at first, the system's palette.
void applyAppearance();
void fillAppearanceMenu(QMenu *menu);
