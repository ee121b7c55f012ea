// Painting the model by an attribute or a shader output.
#pragma once

#include "document/document.h"

class QMenu;

// Fills `menu` with what the current part offers, each time that it opens.
void keepColorMenu(Document &document, QMenu *menu);
