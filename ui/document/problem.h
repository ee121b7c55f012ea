// A finding that outlives the list that it came from.
#pragma once

#include <QList>
#include <QString>
#include <meshscope/base.h>
#include <vector>

struct Problem {
    QString code;
    ms_severity severity = MS_NOTE;
    QString message, effect; // printable, but not HTML-escaped
    QString file;
    ms_place place{};
    int object = -1; // -1: none in particular, and `mesh` then counts through the whole scene
    int mesh = -1;
    uint64_t count = 1;
    ms_subject subject = MS_SUBJECT_NONE;
    std::vector<uint32_t> culprits;

    bool operator==(const Problem &other) const;
};

using Problems = QList<Problem>;

// Null gives an empty list.
Problems problemsOf(const ms_findings *findings, int object = -1);
