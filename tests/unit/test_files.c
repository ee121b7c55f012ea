#include "base/text.h"
#include "support/support.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_text_of(const char *path, const char *wanted) {
    ms_error error;
    char *text = ms_file_read_text(path, &error);
    assert_ok(text, &error);
    assert_string_equal(text, wanted);
    free(text);
}

#define assert_decodes(bytes, wanted)                                                              \
    assert_text_of(scratch_bytes("text", bytes, sizeof(bytes) - 1), wanted)

static void decodes_every_encoding(void **state) {
    (void)state;
    assert_decodes("\xEF\xBB\xBFv \xC3\xA9", "v é");
    assert_decodes("v \xE9 \x80", "v é €");
    assert_decodes("\xFF\xFEv\0\xE9\0\x3D\xD8\x00\xDE", "vé😀");
    assert_decodes("\xFE\xFF\0v\0\xE9", "vé");
    assert_decodes("v\0 \0\xE9\0", "v é");
    assert_decodes("\0v\0 \0\xE9", "v é");
    assert_decodes("\xFF\xFE\0\0v\0\0\0\xE9\0\0\0", "vé");
    assert_decodes("a\r\nb\rc\n\x1A\0\0", "a\nb\nc\n");
    assert_decodes("", "");
}

static void escapes_what_would_drive_a_terminal(void **state) {
    (void)state;
    char text[64];
    assert_string_equal(ms_text_printable("\x1B[31mé\n\xFF\xC2\x9B", text, sizeof text),
                        "\\x1b[31mé\\x0a\\xff\\xc2\\x9b");
    assert_string_equal(ms_text_printable("aé", text, 3), "a");
    ms_error error;
    error_set(&error, MS_ERROR_PARSE, "a\t.obj", place_line(7), "bad");
    assert_string_equal(ms_error_describe(&error, text, sizeof text), "a\\x09.obj:7: bad");
    error_set(&error, MS_ERROR_PARSE, "a.ply", place_offset(0), "bad");
    assert_string_equal(ms_error_describe(&error, text, sizeof text), "a.ply: byte offset 0: bad");
}

static void opens_regular_files_only(void **state) {
    (void)state;
    assert_int_equal(mkfifo(scratch_path("pipe.obj"), 0600), 0);
    const char *const paths[] = {scratch_path("pipe.obj"), "/dev/null", scratch_path(""),
                                 scratch_path("absent")};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        ms_error error;
        assert_null(ms_file_read_text(paths[i], &error));
        assert_int_equal(error.code, MS_ERROR_IO);
        assert_string_equal(error.file, paths[i]);
    }
}

static void assert_path(char *made, const char *wanted) {
    assert_string_equal(made, wanted);
    free(made);
}

static void takes_paths_apart(void **state) {
    (void)state;
    assert_string_equal(path_extension("a.b/c"), "");
    assert_path(path_beside("a/b.obj", "c.mtl"), "a/c.mtl");
    assert_path(path_beside("b.obj", "/c.mtl"), "/c.mtl");
    assert_path(path_absolute("/no-such//./b/../c"), "/no-such/c");
    assert_path(path_absolute("/.."), "/");
    assert_path(path_relative("/a/bc/d.json", "/a/b/e.obj"), "../b/e.obj");
    assert_path(path_relative("/a/d.json", "/a/b/e.obj"), "b/e.obj");
}

static void replacing_follows_a_link_and_keeps_the_mode(void **state) {
    (void)state;
    const char *target = scratch_text("target", "old");
    assert_int_equal(chmod(target, 0640), 0);
    assert_int_equal(symlink(target, scratch_path("link")), 0);
    ms_error error;
    assert_ok(ms_file_replace(scratch_path("link"), "new", 3, &error), &error);
    assert_text_of(target, "new");
    struct stat status;
    assert_int_equal(stat(target, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static size_t entries_in(const char *folder) {
    DIR *listing = opendir(folder);
    size_t count = 0;
    while (listing && readdir(listing)) {
        count++;
    }
    if (listing) {
        closedir(listing);
    }
    return count - 2;
}

/* In a child, since neither a size limit nor giving up root can be undone. */
static void assert_replacing_fails(const char *name, bool (*hinder)(void)) {
    const char *path = scratch_text(name, "the old file");
    pid_t child = fork();
    if (child == 0) {
        static const char bytes[10000];
        ms_error error;
        bool refused = chdir(scratch_path("kept")) == 0 && hinder() &&
                       !ms_file_replace(path_name(path), bytes, sizeof bytes, &error) &&
                       error.code == MS_ERROR_IO && strstr(error.file, path_name(path));
        _exit(refused ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    chmod(scratch_path("kept"), 0700);
    assert_int_equal(status, 0);
    assert_text_of(path, "the old file");
    assert_int_equal(entries_in(scratch_path("kept")), 1);
}

static bool fill_the_disk(void) {
    return signal(SIGXFSZ, SIG_IGN) != SIG_ERR &&
           setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100}) == 0;
}

static bool lock_the_folder(void) {
    enum { NOBODY = 65534 };
    return chmod("scene", 0666) == 0 && chmod(".", 0555) == 0 &&
           (geteuid() != 0 || setuid(NOBODY) == 0);
}

static void a_failed_write_leaves_the_old_file(void **state) {
    (void)state;
    assert_replacing_fails("kept/scene", fill_the_disk);
    assert_replacing_fails("kept/scene", lock_the_folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decodes_every_encoding),
        cmocka_unit_test(escapes_what_would_drive_a_terminal),
        cmocka_unit_test(opens_regular_files_only),
        cmocka_unit_test(takes_paths_apart),
        cmocka_unit_test(replacing_follows_a_link_and_keeps_the_mode),
        cmocka_unit_test(a_failed_write_leaves_the_old_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
