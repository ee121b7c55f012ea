#include "console.h"
#include "session.h"

exit_status run_info(const request *asked, session *work) {
    destination out;
    exit_status status = session_open(work, asked, asked->inputs[0], (session_needs){0});
    if (status == EXIT_DONE) {
        status = destination_open(request_text(asked, OPTION_OUTPUT), &out);
    }
    if (status != EXIT_DONE) {
        return status;
    }
    ms_report_desc desc = {.json = request_has(asked, OPTION_JSON),
                           .statistics = request_has(asked, OPTION_STATS),
                           .progress = destination_progress(&out)};
    ms_error error;
    return destination_close(&out, ms_report_info(work->scene, &desc, out.stream, &error), &error);
}
