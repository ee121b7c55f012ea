#include "shader/shader_chooser.h"

#include "common/text.h"

#include <QAbstractItemView>
#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

namespace {

constexpr const char *folderSetting = "folders/shaders";

QString shaderFolder() {
    return QSettings().value(folderSetting, QDir::currentPath()).toString();
}

void rememberFolder(const QString &file) {
    QSettings().setValue(folderSetting, QFileInfo(file).absolutePath());
}

bool mayOverwrite(const QStringList &files, QWidget *parent) {
    const bool exists = std::any_of(files.begin(), files.end(),
                                    [](const QString &file) { return QFileInfo::exists(file); });
    QMessageBox box(QMessageBox::Question, QObject::tr("Copy to Edit"),
                    QObject::tr("Replace %1?").arg(shaderTitle(files.join(','))),
                    QMessageBox::Yes | QMessageBox::Cancel, parent);
    box.setTextFormat(Qt::PlainText);
    return !exists || box.exec() == QMessageBox::Yes;
}

} // namespace

ShaderChooser::ShaderChooser(ShaderSession &session, QString key)
    : m_session(session), m_key(std::move(key)) {
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    setMinimumContentsLength(14);
    setMaxVisibleItems(20);
    setAccessibleName(tr("Shader"));
    connect(&session, &ShaderSession::programChanged, this, &ShaderChooser::fill);
    connect(this, &QComboBox::activated, this, [this](int index) {
        if (itemData(index).isValid()) {
            m_session.choose(this->key(), itemData(index).toString());
        } else {
            askForShader(m_session, this->key(), this);
            fill();
        }
    });
    fill();
}

void ShaderChooser::fill() {
    if (view()->isVisible()) {
        return;
    }
    const QString chosen = m_session.document().text(key());
    const QString automatic = chosen.isEmpty() && !m_session.builtin().isEmpty()
                                  ? tr("%1 (by material)").arg(m_session.builtin())
                                  : tr("By material");
    clear();
    addItem(m_key.isEmpty() ? automatic : tr("No split"), QString(""));
    for (const QString &shader : m_session.shaders()) {
        addItem(shaderTitle(shader), shader);
        setItemData(count() - 1, plainToolTip(QString(shader).replace(',', '\n')), Qt::ToolTipRole);
    }
    insertSeparator(count());
    addItem(tr("Open files…"));
    setCurrentIndex(std::max(0, findData(chosen)));
}

void askForShader(ShaderSession &session, const QString &key, QWidget *parent) {
    const QStringList files = QFileDialog::getOpenFileNames(
        parent, QObject::tr("Open Shader"), shaderFolder(),
        QObject::tr("GLSL (*.vert *.frag *.geom *.tesc *.tese *.vs *.fs *.gs *.tcs *.tes *.vsh "
                    "*.fsh *.glsl);;All files (*)"));
    if (!files.isEmpty()) {
        rememberFolder(files.first());
        session.openFiles(key, files);
    }
}

void copyBuiltinToEdit(ShaderSession &session, QWidget *parent) {
    const QString name = session.builtin();
    QString base = QFileDialog::getSaveFileName(
        parent, QObject::tr("Copy to Edit"), QDir(shaderFolder()).filePath("my-" + name + ".frag"),
        QObject::tr("GLSL (*.frag *.vert)"), nullptr, QFileDialog::DontConfirmOverwrite);
    if (base.endsWith(".frag") || base.endsWith(".vert")) {
        base.truncate(base.lastIndexOf('.'));
    }
    const QStringList files = {base + ".vert", base + ".frag"};
    if (base.isEmpty() || !mayOverwrite(files, parent)) {
        return;
    }
    ms_error error{};
    if (!ms_shader_copy_builtin(Utf8(name), Utf8(base), &error)) {
        emit session.document().banner(MS_ERROR, errorText(error));
        return;
    }
    rememberFolder(files.last());
    session.openFiles(session.shaderKey(), files);
    emit session.document().sourceRequested(files.last(), 1);
}
