#include "window/status_bar.h"

#include "common/controls.h"
#include "common/text.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QToolButton>

namespace {

constexpr int remarkMilliseconds = 5000;
// Quicker work shows no progress, which would only flicker.
constexpr int patienceMilliseconds = 150;
constexpr int barSteps = 1000;
const QString separator = " · ";

QStringList totalsText(const ms_totals &totals) {
    QStringList parts = {
        countText(totals.vertices, QObject::tr("vertex"), QObject::tr("vertices"))};
    if (totals.triangles) {
        parts += countText(totals.triangles, QObject::tr("triangle"), QObject::tr("triangles"));
    }
    if (totals.lines) {
        parts += countText(totals.lines, QObject::tr("line"), QObject::tr("lines"));
    }
    if (totals.points) {
        parts += countText(totals.points, QObject::tr("point"), QObject::tr("points"));
    }
    return parts << bytesText(totals.bytes);
}

} // namespace

StatusBar::StatusBar(Document &document, QWidget *parent)
    : QStatusBar(parent), m_document(document), m_counts(plainLabel()), m_step(plainLabel()),
      m_gl(plainLabel()), m_frameTime(plainLabel()), m_bar(new QProgressBar) {
    setSizeGripEnabled(false);
    m_counts->setObjectName("counts");
    m_counts->setIndent(4);
    m_counts->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_gl->setObjectName("gl");
    m_gl->setForegroundRole(QPalette::PlaceholderText);
    m_frameTime->setToolTip(tr("The time that the last frame took"));
    m_frameTime->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_frameTime->setFixedWidth(fontMetrics().horizontalAdvance("000000 ms"));
    m_frameTime->setIndent(4);
    QWidget *progress = makeProgress();
    addWidget(m_counts, 1);
    addPermanentWidget(progress);
    addPermanentWidget(m_gl);
    addPermanentWidget(m_frameTime);
    progress->hide();

    m_patience.setSingleShot(true);
    m_patience.setInterval(patienceMilliseconds);
    connect(&m_patience, &QTimer::timeout, progress, &QWidget::show);
    connect(&document, &Document::busyChanged, this, [this, progress](bool busy) {
        if (busy) {
            m_step->setText(tr("Loading"));
            m_bar->setRange(0, 0);
            m_patience.start();
        } else {
            m_patience.stop();
            progress->hide();
        }
    });
    connect(&document, &Document::progressed, this, [this](const QString &step, double fraction) {
        m_step->setText(capitalized(step));
        m_bar->setRange(0, fraction < 0 ? 0 : barSteps);
        m_bar->setValue(qRound(fraction * barSteps));
    });
    connect(&document, &Document::status, this,
            [this](const QString &text) { showMessage(text, remarkMilliseconds); });
    connect(&document, &Document::opened, this, &QStatusBar::clearMessage);
    connect(&document, &Document::changed, this, [this](Document::Changes changes) {
        if (changes & Document::Models) {
            showCounts();
        }
    });
    connect(&document, &Document::partChanged, this, &StatusBar::showCounts);
    connect(&document, &Document::selectionChanged, this, &StatusBar::showCounts);
    connect(&document, &Document::rendererCreated, this, &StatusBar::showGl);
    connect(&document, &Document::frameDrawn, this, [this](const ms_frame_info &frame) {
        const double time = frame.milliseconds;
        const double rounded = time < 10 ? qRound(time * 10) / 10.0 : qRound(time);
        m_frameTime->setText(tr("%1 ms").arg(numberText(rounded)));
    });
}

QWidget *StatusBar::makeProgress() {
    const int line = fontMetrics().height();
    m_bar->setTextVisible(false);
    m_bar->setFixedSize(140, line * 2 / 3);
    QToolButton *cancel = iconButton(Icon::Close, tr("Cancel (Esc)"));
    cancel->setObjectName("cancel");
    cancel->setFixedHeight(line);
    connect(cancel, &QToolButton::clicked, &m_document, &Document::cancel);
    auto *progress = new QWidget;
    progress->setLayout(row({m_step, m_bar, cancel}));
    return progress;
}

void StatusBar::showCounts() {
    QStringList parts;
    if (const ms_model *model = m_document.model()) {
        const ms_model_info &info = *ms_model_describe(model);
        parts = totalsText(ms_scene_totals(m_document.scene()));
        parts += tr("%1, %2 importer").arg(nameText(info.format), nameText(info.importer));
    }
    const Selection &selection = m_document.selection();
    if (const size_t count = selection.vertices.size()) {
        parts += count == 1 ? tr("vertex %1 selected").arg(selection.vertices[0])
                            : tr("%1 vertices selected").arg(countText(count));
    }
    if (const size_t count = selection.primitives.size()) {
        parts += count == 1 ? tr("primitive %1 selected").arg(selection.primitives[0])
                            : tr("%1 primitives selected").arg(countText(count));
    }
    m_counts->setText(parts.join(separator));
}

void StatusBar::showGl() {
    m_document.withRenderer([this](ms_renderer *renderer, const ms_view &) {
        constexpr int widestName = 280;
        const ms_gl_info &info = *ms_renderer_gl_info(renderer);
        const QString gpu = nameText(info.gpu), version = nameText(info.version);
        m_gl->setText(fontMetrics().elidedText(gpu, Qt::ElideRight, widestName) + separator +
                      tr("OpenGL %1 %2")
                          .arg(version.section(' ', 0, 0),
                               info.compatibility ? tr("compatibility") : tr("core")));
        m_gl->setToolTip(plainToolTip(gpu + '\n' + version));
    });
}
