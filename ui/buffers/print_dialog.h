// Print…: a table as text, CSV, JSON, hex or C, with a preview, to a file or the clipboard.
#pragma once

#include "buffers/printing.h"

#include <QDialog>

class MessageLine;
class QCheckBox;
class QComboBox;
class QLineEdit;
class QPlainTextEdit;
class QPushButton;
class QSpinBox;

class PrintDialog : public QDialog {
    Q_OBJECT

public:
    // Something that can be printed.
    struct Choice {
        QString label;
        TableSource source;
        bool withPrimitives = false;
        RowOrder shown, selected; // null when there is no filter or sort, or no selection
    };

    PrintDialog(QList<Choice> choices, bool decoded, QWidget *parent);
    void saveTo(const QString &path);

private:
    void buildLayout();
    void listRowChoices();
    std::optional<Printout> printout();
    void refresh();
    void copy();
    void chooseFile();
    void report(const QString &text, bool failed);

    QList<Choice> m_choices;
    QLineEdit *m_title, *m_range;
    QComboBox *m_table, *m_format, *m_rows;
    QSpinBox *m_precision;
    QCheckBox *m_decoded;
    QPlainTextEdit *m_preview;
    MessageLine *m_status;
    QPushButton *m_copy, *m_save, *m_close;
    Job m_previewJob, m_outputJob;
};
