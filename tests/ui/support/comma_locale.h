// German number formats in both C and Qt, while a CommaLocale lives.
#pragma once

#include "support/fixture.h"

#include <QLocale>
#include <QProcess>
#include <clocale>

class CommaLocale {
public:
    explicit CommaLocale(const Fixture &f) {
        QProcess::execute("localedef", {"-i", "de_DE", "-f", "ISO-8859-1", f.path("de_DE")});
        qputenv("LOCPATH", f.path(".").toLocal8Bit());
        setlocale(LC_NUMERIC, "de_DE");
        QLocale::setDefault(QLocale::German);
    }
    ~CommaLocale() {
        setlocale(LC_NUMERIC, "C");
        qunsetenv("LOCPATH");
        QLocale::setDefault(QLocale::c());
    }
};
