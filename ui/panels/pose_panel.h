// The current mesh's morph weights and joints.
#pragma once

#include "panels/form_panel.h"

class PosePanel : public FormPanel {
    Q_OBJECT

public:
    explicit PosePanel(Document &document);

private:
    QString shape() const override;
    void build() override;
    void addJoints(const QStringList &joints);
    void addWeights(size_t node, const QStringList &targets);
    // What places the current mesh, or null.
    const ms_instance_info *instance() const;
    QStringList jointNames() const;
    QStringList targetNames() const;
};
