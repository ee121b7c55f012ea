// Printing a table through the core, into memory or a file. Any thread.
#pragma once

#include "buffers/table_source.h"

#include <meshscope/report.h>

struct Printout {
    TableSource source;
    bool withPrimitives = false; // of a mesh's vertices, as `meshscope dump` prints them
    ms_dump_format format = MS_DUMP_TEXT;
    QString title;
    ms_number_style numbers{};
    // These rows, or with none, the range. An `endRow` of 0 is the table's end.
    RowOrder rows;
    size_t firstRow = 0, endRow = 0;

    bool print(FILE *out, const ms_progress &progress, ms_error *error) const;
    bool save(const QString &path, const ms_progress &progress, ms_error *error) const;
};

// What a printer wrote, up to a limit.
struct PrintedText {
    QString text;
    bool cut = false;
    QString failure; // empty when it succeeded, or was only cut

    static PrintedText of(size_t limit, const std::function<bool(FILE *, ms_error *)> &print);
};

// More would stall the desktop.
constexpr size_t clipboardLimit = 64'000'000;

RowOrder orderOf(Rows rows);
// Returns what to tell the user.
QString copyToClipboard(const PrintedText &printed);
