// The viewport's picture, without the selection and never simplified.
#pragma once

#include "document/document.h"

// Each reports its own failure in the banner.
void saveSnapshot(Document &document, const QString &path);
void copySnapshot(Document &document);
