#include "window/color_menu.h"

#include "common/editors.h"
#include "common/text.h"
#include "common/theme.h"
#include "document/commands.h"

#include <QActionGroup>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QMenu>
#include <QPushButton>

namespace {

const QString sourceKey = "overlays/color", componentKey = "overlays/color_component",
              rangeKey = "overlays/color_range";

QStringList attributeNames(const Document &document) {
    QStringList names;
    const ms_model *model = document.model();
    while (const ms_attribute_info *attribute =
               model ? ms_model_attribute(model, document.part().mesh, size_t(names.size()))
                     : nullptr) {
        names.append(attribute->column.name);
    }
    return names;
}

QStringList outputNames(const Document &document) {
    QStringList names;
    if (!document.model()) {
        return names;
    }
    document.withRenderer([&](ms_renderer *renderer, const ms_view &view) {
        const ReflectionPtr reflection(
            ms_renderer_reflect(renderer, document.scene(), &view, document.part(), nullptr));
        while (const char *name = reflection
                                      ? ms_reflection_output(reflection.get(), size_t(names.size()))
                                      : nullptr) {
            names.append(name);
        }
    });
    return names;
}

void addChoice(QMenu *menu, QActionGroup *group, const QString &text, bool checked,
               const std::function<void()> &choose) {
    QAction *action = group->addAction(menu->addAction(text, menu, choose));
    action->setCheckable(true);
    action->setChecked(checked);
}

void askRange(Document &document, QWidget *parent, const Numbers &shown) {
    auto *dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Colour Range"));
    auto *ends = new VectorRow(2);
    ends->setValues(shown);
    QObject::connect(ends, &ValueEditor::edited, &document, [&document](const Numbers &range) {
        document.setNumbers({}, rangeKey, range);
    });
    auto *buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QPushButton *fit = buttons->addButton(tr("&Fit the Data"), QDialogButtonBox::RejectRole);
    fit->setAutoDefault(false);
    buttons->button(QDialogButtonBox::Close)->setAutoDefault(false);
    QObject::connect(fit, &QPushButton::clicked, &document,
                     [&document] { document.remove({}, rangeKey); });
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::close);
    QFormLayout *form = theme::form(dialog);
    form->addRow(tr("From, to"), ends);
    form->addRow(buttons);
    dialog->show();
}

void fill(Document &document, QMenu *menu, const Numbers &shownRange) {
    menu->clear();
    qDeleteAll(menu->findChildren<QActionGroup *>());
    const QString current = document.text(sourceKey);
    auto *sources = new QActionGroup(menu);
    const auto addSource = [&](const QString &text, const QString &source) {
        addChoice(menu, sources, text, source == current,
                  [&document, source] { colorBy(document, source); });
    };
    addSource(tr("&Shader's Own Colour"), {});
    menu->addSection(tr("Attribute"));
    for (const QString &name : attributeNames(document)) {
        addSource(plainMenuText(nameText(Utf8(name))), "attribute:" + name);
    }
    menu->addSection(tr("Shader output"));
    for (const QString &name : outputNames(document)) {
        addSource(plainMenuText(name), "output:" + name);
    }

    menu->addSection(tr("Component"));
    auto *components = new QActionGroup(menu);
    const char *const names[] = {"&All, as RGB", "&X", "&Y", "&Z", "&W"};
    for (int component = -1; component < 4; component++) {
        addChoice(
            menu, components, tr(names[component + 1]), document.number(componentKey) == component,
            [&document, component] { document.setNumbers({}, componentKey, {double(component)}); });
    }
    components->setEnabled(!current.isEmpty());
    menu->addSeparator();
    menu->addAction(tr("&Range…"), menu,
                    [&document, menu, shownRange] {
                        askRange(document, menu->parentWidget()->parentWidget()->window(),
                                 shownRange);
                    })
        ->setEnabled(!current.isEmpty());
}

} // namespace

void keepColorMenu(Document &document, QMenu *menu) {
    auto shownRange = std::make_shared<Numbers>();
    QObject::connect(&document, &Document::frameDrawn, menu,
                     [shownRange](const ms_frame_info &frame) {
                         *shownRange = {frame.color_range[0], frame.color_range[1]};
                     });
    QObject::connect(menu, &QMenu::aboutToShow, &document,
                     [&document, menu, shownRange] { fill(document, menu, *shownRange); });
}
