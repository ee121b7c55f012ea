// The current mesh's material, or another of its model's.
#pragma once

#include "panels/form_panel.h"

class MaterialPanel : public FormPanel {
    Q_OBJECT

public:
    explicit MaterialPanel(Document &document);

private:
    QString shape() const override;
    void build() override;
    void addChooser();
    void addFields(bool pbr, bool unlit);
    void addColor(const QString &text, const QString &field, float (ms_material::*member)[3]);
    void addSlider(const QString &text, const QString &field, float ms_material::*member,
                   double end = 1);
    void addAlpha();
    void addTextures();
    void reset();
    bool isEdited() const;
    int number() const;
    size_t materialCount() const;
    ms_material material() const;
    QString key(const QString &field = {}) const;

    // What the user chose in place of the current mesh's material.
    std::optional<int> m_chosen;
    bool m_editAll = false, m_allFields = false;
};
