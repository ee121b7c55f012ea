// One input or uniform: its name and type, what feeds it and why, and its value or a control.
#pragma once

#include "shader/shader_session.h"

#include <QWidget>

class ElidedLabel;
class QLabel;
class QToolButton;
class ValueEditor;

class VariableRow : public QWidget {
    Q_OBJECT

public:
    VariableRow(ShaderSession &session, const ms_variable &variable, bool isInput);

    // For the same variable, of the same shape and editability.
    void display(const ms_variable &variable);
    // Whether the user gives its value, rather than the mesh or the scene.
    static bool isEditable(const ms_variable &variable);

protected:
    void paintEvent(QPaintEvent *event) override;

private:
    void addEditor(const ms_variable &variable);
    void offerSources();
    void feedFrom(const QString &source, const QList<double> &currentValue);
    void pickImage();
    QString detailsOf(const ms_variable &variable) const;

    ShaderSession &m_session;
    QString m_name, m_attribute;
    bool m_isInput;
    QToolButton *m_source;
    ElidedLabel *m_details;
    QLabel *m_value = nullptr;
    ValueEditor *m_editor = nullptr;
};
