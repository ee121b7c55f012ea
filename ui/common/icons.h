// Icons drawn in the palette's colours, sharp at any scale.
#pragma once

#include <QIcon>

enum class Icon {
    Open,
    Save,
    Undo,
    Redo,
    Frame,
    Snapshot,
    Wireframe,
    Points,
    Normals,
    Grid,
    Light,
    Orthographic,
    Overlays,
    Play,
    Pause,
    Add,
    Remove,
    Close,
    Reset,
    More,
    Model,
    Node,
    Mesh,
    Camera,
    Joint
};

QIcon icon(Icon which);
QIcon applicationIcon();
