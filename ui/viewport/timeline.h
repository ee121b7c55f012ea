// Plays and scrubs the scene's time, which poses a clip and feeds the time uniform.
#pragma once

#include "document/document.h"

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>

class NumberSlider;
class QComboBox;

// It shows itself when the scene has a clip, or a shader reads the time.
class Timeline : public QWidget {
    Q_OBJECT

public:
    explicit Timeline(Document &document, QWidget *parent = nullptr);
    QAction *playAction() const { return m_play; }

private:
    struct Clip {
        QString key, title;
        double duration;
        bool operator==(const Clip &other) const {
            return key == other.key && duration == other.duration;
        }
    };

    QList<Clip> sceneClips() const;
    void listClips();
    void showTime();
    void chooseClip(int row);
    void setPlaying(bool playing);
    void advance();
    void showIfUseful();
    // 0 in the rest pose.
    double duration() const;

    Document &m_document;
    QAction *m_play;
    QComboBox *m_clipBox, *m_speed;
    NumberSlider *m_time;
    QList<Clip> m_clips;
    QTimer m_tick;
    QElapsedTimer m_clock;
    bool m_shaderReadsTime = false;
};
