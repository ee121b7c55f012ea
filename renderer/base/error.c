#include "base/error.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *ms_version(void) {
    return MESHSCOPE_VERSION;
}

void error_set(ms_error *error, ms_status code, const char *file, ms_place place,
               const char *format, ...) {
    if (!error) {
        return;
    }
    /* Built aside, because an argument may be the error's own old text. */
    ms_error fresh = {.code = code, .place = place};
    snprintf(fresh.file, sizeof fresh.file, "%s", file ? file : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void error_set_errno(ms_error *error, const char *file, const char *doing) {
    int cause = errno;
    /* Unlike strerror, this is in English in every locale. */
    const char *text = strerrordesc_np(cause);
    error_set(error, cause == ENOMEM ? MS_ERROR_MEMORY : MS_ERROR_IO, file, place_none(), "%s: %s",
              doing, text ? text : "unknown error");
}

void error_default_file(ms_error *error, const char *file) {
    if (error && file && !error->file[0]) {
        snprintf(error->file, sizeof error->file, "%s", file);
    }
}

bool progress_report(const ms_progress *progress, const char *step, double fraction,
                     ms_error *error) {
    if (!progress || !progress->report || progress->report(progress->user, step, fraction)) {
        return true;
    }
    return fail(error, MS_ERROR_CANCELLED, "cancelled");
}

static const char *describe(const char *file, ms_place place, const char *label,
                            const char *message, char *text, size_t size) {
    char where[64] = "";
    if (place.kind == MS_PLACE_LINE) {
        snprintf(where, sizeof where, "%s%" PRIu64 ": ", file[0] ? ":" : "line ", place.at);
    } else if (place.kind == MS_PLACE_OFFSET) {
        snprintf(where, sizeof where, "%sbyte offset %" PRIu64 ": ", file[0] ? ": " : "", place.at);
    } else if (file[0]) {
        snprintf(where, sizeof where, ": ");
    }
    char raw[MS_MESSAGE_SIZE];
    snprintf(raw, sizeof raw, "%s%s%s%s%s", file, where, label, label[0] ? ": " : "", message);
    return ms_text_printable(raw, text, size);
}

const char *ms_error_describe(const ms_error *error, char *text, size_t size) {
    return describe(error->file, error->place, "", error->message, text, size);
}

const char *ms_finding_describe(const ms_finding *finding, char *text, size_t size) {
    return describe(finding->file ? finding->file : "", finding->place,
                    ms_severity_name(finding->severity), finding->message, text, size);
}

const char *ms_severity_name(ms_severity severity) {
    if (severity == MS_ERROR) {
        return "error";
    }
    return severity == MS_WARNING ? "warning" : "note";
}
