#include "viewport/timeline.h"

#include "common/controls.h"
#include "common/editors.h"
#include "common/text.h"
#include "document/bindings.h"

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSet>
#include <QSlider>
#include <QToolButton>
#include <cmath>

namespace {

constexpr int tickMilliseconds = 16;
// With no clip the slider spans whole multiples of this.
constexpr double freeSeconds = 10;

} // namespace

Timeline::Timeline(Document &document, QWidget *parent)
    : QWidget(parent), m_document(document),
      m_play(new QAction(icon(Icon::Play), tr("&Play"), this)), m_clipBox(choiceBox()),
      m_speed(new QComboBox), m_time(new NumberSlider(0, freeSeconds)) {
    setObjectName("timeline");
    m_play->setCheckable(true);
    m_play->setShortcut(Qt::Key_Space);
    m_play->setToolTip(tr("Play or pause (Space)"));
    auto *button = new QToolButton;
    button->setAutoRaise(true);
    button->setDefaultAction(m_play);
    m_clipBox->setObjectName("animation");
    m_clipBox->setMinimumContentsLength(12);
    m_clipBox->setToolTip(tr("Clip"));
    m_time->setObjectName("time");
    m_time->slider()->setAccessibleName(tr("Time in seconds"));
    for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0}) {
        m_speed->addItem(numberText(speed) + "×", speed);
    }
    m_speed->setCurrentIndex(m_speed->findData(1.0));
    m_speed->setToolTip(tr("Speed"));

    auto *layout = new QHBoxLayout(this);
    layout->setContentsMargins(4, 3, 4, 3);
    layout->addWidget(button);
    layout->addWidget(m_clipBox);
    layout->addWidget(m_time, 1);
    layout->addWidget(plainLabel(tr("s")));
    layout->addWidget(m_speed);
    orderTabs(this);

    m_tick.setInterval(tickMilliseconds);
    connect(&m_tick, &QTimer::timeout, this, &Timeline::advance);
    connect(m_play, &QAction::toggled, this, &Timeline::setPlaying);
    connect(m_clipBox, &QComboBox::activated, this, &Timeline::chooseClip);
    reportDrags(document, m_time);
    connect(m_time, &ValueEditor::edited, this, [this](const Numbers &time) {
        m_play->setChecked(false);
        if (duration() == 0 && !m_shaderReadsTime && !m_clips.isEmpty()) {
            m_document.setText({}, "animation", m_clips.first().key);
        }
        m_document.setNumbers({}, "time", time);
    });
    connect(&document, &Document::opened, this, [this] { m_play->setChecked(false); });
    connect(&document, &Document::changed, this, [this](Document::Changes changes) {
        if (changes & Document::Models) {
            listClips();
        }
        if (changes & (Document::Models | Document::Time)) {
            showTime();
        }
    });
    connect(&document, &Document::frameDrawn, this, [this](const ms_frame_info &frame) {
        m_shaderReadsTime = frame.animated;
        showIfUseful();
    });
    showIfUseful();
}

// A clip goes by its name, unless it has none or an earlier clip of its model has the same.
QList<Timeline::Clip> Timeline::sceneClips() const {
    QList<Clip> clips;
    QHash<QString, qsizetype> rows;
    for (size_t object = 0; object < m_document.objectCount(); object++) {
        const ms_model *model = ms_scene_model(m_document.scene(), object);
        QSet<QString> names = {QString()};
        for (size_t i = 0; model && i < ms_model_describe(model)->animations; i++) {
            const ms_animation_info &clip = *ms_model_animation(model, i);
            const bool named = !names.contains(clip.name);
            const QString key = named ? QString(clip.name) : QString::number(i);
            names.insert(clip.name);
            if (!rows.contains(key)) {
                rows[key] = clips.size();
                clips.append({key, named ? nameText(clip.name) : tr("Clip %1").arg(key), 0});
            }
            clips[rows[key]].duration = std::max(clips[rows[key]].duration, clip.duration);
        }
    }
    return clips;
}

void Timeline::listClips() {
    const QList<Clip> clips = sceneClips();
    if (clips != m_clips || m_clipBox->count() == 0) {
        m_clips = clips;
        m_clipBox->clear();
        m_clipBox->addItem(tr("Rest pose"), QString());
        for (const Clip &clip : clips) {
            m_clipBox->addItem(clip.title, clip.key);
        }
    }
    showIfUseful();
}

void Timeline::showTime() {
    const QString chosen = m_document.text("animation");
    const int row = m_clipBox->findData(chosen);
    bool numbered = false;
    const int number = chosen.toInt(&numbered);
    m_clipBox->setCurrentIndex(row >= 0                              ? row
                               : numbered && number < m_clips.size() ? number + 1
                                                                     : 0);
    const double time = m_document.number("time");
    if (!m_time->slider()->isSliderDown()) {
        const double free = freeSeconds * std::max(1.0, std::ceil(time / freeSeconds));
        const double first = m_clips.isEmpty() || m_shaderReadsTime ? free : m_clips[0].duration;
        m_time->setRange(0, duration() > 0 ? duration() : first);
    }
    m_time->setValues({time});
}

void Timeline::chooseClip(int row) {
    const QString key = m_clipBox->itemData(row).toString();
    m_document.adjust(Document::Time, [&](ms_scene *scene, ms_error *error) {
        ms_scene_remove(scene, "time");
        ms_scene_remove(scene, "animation");
        return key.isEmpty() || ms_scene_set_text(scene, "animation", Utf8(key), error);
    });
    if (key.isEmpty() && !m_shaderReadsTime) {
        m_play->setChecked(false);
    }
}

void Timeline::setPlaying(bool playing) {
    m_play->setIcon(icon(playing ? Icon::Pause : Icon::Play));
    if (!playing) {
        m_tick.stop();
        return;
    }
    if (m_clipBox->currentIndex() <= 0 && !m_clips.isEmpty() && !m_shaderReadsTime) {
        chooseClip(1);
    }
    m_clock.start();
    m_tick.start();
}

void Timeline::advance() {
    const double elapsed = double(m_clock.restart()) * m_speed->currentData().toDouble() / 1000;
    const double time = m_document.number("time") + elapsed;
    m_document.setNumbers({}, "time", {duration() > 0 ? std::fmod(time, duration()) : time});
}

void Timeline::showIfUseful() {
    const bool useful = !m_clips.isEmpty() || m_shaderReadsTime;
    m_clipBox->setVisible(!m_clips.isEmpty());
    m_play->setEnabled(useful);
    if (!useful) {
        m_play->setChecked(false);
    }
    setHidden(!useful);
}

double Timeline::duration() const {
    const int row = m_clipBox->currentIndex();
    return row > 0 ? m_clips[row - 1].duration : 0;
}
