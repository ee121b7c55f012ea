#include "document/problem.h"

#include "common/text.h"

#include <tuple>

bool Problem::operator==(const Problem &other) const {
    const auto fields = [](const Problem &p) {
        return std::tie(p.code, p.severity, p.message, p.file, p.place.at, p.object, p.mesh,
                        p.count, p.culprits);
    };
    return fields(*this) == fields(other);
}

Problems problemsOf(const ms_findings *findings, int object) {
    Problems problems;
    for (size_t i = 0; i < ms_findings_count(findings); i++) {
        const ms_finding &found = *ms_findings_at(findings, i);
        problems.append({QString(found.code),
                         found.severity,
                         nameText(found.message),
                         nameText(found.effect),
                         QString(found.file),
                         found.place,
                         object,
                         found.mesh,
                         found.count,
                         found.subject,
                         {found.culprits, found.culprits + found.culprit_count}});
    }
    return problems;
}
