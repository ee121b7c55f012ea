// How the current mesh lies in its buffers, what that costs, and ways to re-pack it.
#pragma once

#include "document/document.h"

#include <QWidget>

class AttributeList;
class ByteStrip;
class MessageLine;
class QComboBox;
class QLabel;
class QPushButton;

class LayoutPanel : public QWidget {
    Q_OBJECT

public:
    explicit LayoutPanel(Document &document);

signals:
    void attributeChosen(const QString &name);
    void rawLayoutRequested();

protected:
    void changeEvent(QEvent *event) override;

private:
    struct Packing {
        QString key;
        QComboBox *box;
    };
    struct Notice {
        QString text;
        ms_severity severity = MS_NOTE;
    };
    QLayout *buildPacking();
    QString objectKey(const QString &name) const;
    void refresh();
    void showPacking();
    void repack(const Packing &packing);
    void showNotice(const Notice &notice);
    void measure(const ModelRef &model, size_t mesh);

    Document &m_document;
    QWidget *m_details;
    MessageLine *m_title;
    QLabel *m_source, *m_notice, *m_cost;
    ByteStrip *m_strip;
    AttributeList *m_attributes;
    QPushButton *m_editRaw;
    QList<Packing> m_packing;
    bool m_repacking = false;
    Notice m_nextNotice; // for when the re-pack has ended
    std::function<void()> m_invalidate;
    Job m_job;
};
