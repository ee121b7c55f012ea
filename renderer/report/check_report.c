#include "base/findings.h"
#include "report/fields.h"

enum { DETAIL_INDENT = 11, DETAIL_WIDTH = 88 };

ms_findings *ms_findings_copy(const ms_findings *findings, ms_error *error) {
    ms_findings *copy = findings_create();
    if (!(copy ? findings_add_all(copy, findings, error) : fail_memory(error))) {
        ms_findings_destroy(copy);
        return NULL;
    }
    return copy;
}

typedef struct finding_cursor {
    const ms_checked_file *file;
    size_t object, next;
    const ms_finding *finding;
    size_t first_mesh;
} finding_cursor;

static bool next_finding(finding_cursor *at) {
    for (; at->object < at->file->objects; at->object++, at->next = 0) {
        if (at->next < ms_findings_count(at->file->findings[at->object])) {
            at->finding = ms_findings_at(at->file->findings[at->object], at->next++);
            at->first_mesh = at->file->first_meshes ? at->file->first_meshes[at->object] : 0;
            return true;
        }
    }
    return false;
}

static ms_finding failure_finding(const ms_error *failure) {
    return (ms_finding){.code = failure->code == MS_ERROR_IO ? "missing-file" : "unreadable-file",
                        .severity = MS_ERROR,
                        .message = failure->message,
                        .effect = "",
                        .file = failure->file,
                        .place = failure->place,
                        .mesh = -1,
                        .count = 1};
}

static void emit_file(json_writer *json, const ms_checked_file *file) {
    emit_object(json, NULL, JSON_LINES);
    emit_text(json, "path", file->path);
    emit_array(json, "findings", JSON_LINES);
    if (file->failure) {
        ms_finding failure = failure_finding(file->failure);
        emit_finding(json, &failure, 0);
    }
    for (finding_cursor at = {.file = file}; next_finding(&at);) {
        emit_finding(json, at.finding, at.first_mesh);
    }
    emit_end(json);
    emit_end(json);
}

static void put_culprits(writer *out, const ms_finding *finding) {
    static const char *const subjects[][2] = {{"primitive", "primitives"}, {"vertex", "vertices"}};
    put(out, subjects[finding->subject == MS_SUBJECT_VERTEX][finding->culprit_count > 1]);
    size_t shown = size_min(finding->culprit_count, FINDING_EXAMPLES);
    for (size_t i = 0; i < shown; i++) {
        put_format(out, i > 0 ? ", %u" : " %u", finding->culprits[i]);
    }
    if (shown < finding->culprit_count) {
        put(out, " and ");
        put_count(out, finding->culprit_count - shown, "more", "more");
    }
}

static void start_detail(writer *out, bool *started) {
    put_padding(out, 0, *started ? 0 : DETAIL_INDENT);
    put(out, *started ? "; " : "");
    *started = true;
}

static void put_whereabouts(writer *out, const ms_finding *finding, size_t first_mesh) {
    bool started = false;
    if (finding->place.kind != MS_PLACE_NONE) {
        start_detail(out, &started);
        put_name(out, finding->file);
        const char *line_prefix = *finding->file ? ":" : "line ";
        put(out, finding->place.kind == MS_PLACE_OFFSET ? ", byte " : line_prefix);
        put_integer(out, (int64_t)finding->place.at);
    }
    if (finding->mesh >= 0) {
        start_detail(out, &started);
        put_format(out, "mesh %zu", first_mesh + (size_t)finding->mesh);
    }
    if (finding->culprit_count > 0) {
        start_detail(out, &started);
        put_culprits(out, finding);
    }
    put(out, started ? "\n" : "");
}

static void put_wrapped(writer *out, const char *text) {
    while (*text) {
        char line[DETAIL_WIDTH + 2];
        bool is_cut = (size_t)snprintf(line, sizeof line, "%s", text) > DETAIL_WIDTH;
        char *space = is_cut ? strrchr(line, ' ') : NULL;
        if (space) {
            *space = '\0';
        }
        put_padding(out, 0, DETAIL_INDENT);
        put_name(out, line);
        put_char(out, '\n');
        text += strlen(line) + (space != NULL);
    }
}

static void put_finding(writer *out, const ms_finding *finding, size_t first_mesh) {
    put_format(out, "  %-9s%s: ", ms_severity_name(finding->severity), finding->code);
    put_name(out, finding->message);
    put_char(out, '\n');
    put_whereabouts(out, finding, first_mesh);
    put_wrapped(out, finding->effect);
}

static void put_file(writer *out, const ms_checked_file *file) {
    size_t counts[MS_ERROR + 1] = {[MS_ERROR] = file->failure != NULL};
    for (finding_cursor at = {.file = file}; next_finding(&at);) {
        counts[at.finding->severity]++;
    }
    put_name(out, file->path);
    put(out, ": ");
    if (counts[MS_ERROR] + counts[MS_WARNING] + counts[MS_NOTE] == 0) {
        put(out, "no findings\n");
        return;
    }
    put_count(out, counts[MS_ERROR], "error, ", "errors, ");
    put_count(out, counts[MS_WARNING], "warning, ", "warnings, ");
    put_count(out, counts[MS_NOTE], "note\n", "notes\n");
    if (file->failure) {
        ms_finding failure = failure_finding(file->failure);
        put_finding(out, &failure, 0);
    }
    for (finding_cursor at = {.file = file}; next_finding(&at);) {
        put_finding(out, at.finding, at.first_mesh);
    }
}

bool ms_report_check(const ms_checked_file *files, size_t count, const ms_report_desc *desc,
                     FILE *file, ms_error *error) {
    writer out = {.file = file};
    if (desc && desc->json) {
        json_writer json = {.out = &out};
        emit_object(&json, NULL, JSON_LINES);
        emit_array(&json, "files", JSON_LINES);
        for (size_t i = 0; i < count; i++) {
            emit_file(&json, &files[i]);
        }
        emit_end(&json);
        emit_end(&json);
    } else {
        for (size_t i = 0; i < count; i++) {
            put_file(&out, &files[i]);
        }
    }
    return writer_finish(&out, error);
}
