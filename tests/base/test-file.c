#include "base/error.h"
#include "base/file.h"
#include "support/support.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

static char *folder, *path;

static void write_old_file(void) {
    folder = g_dir_make_tmp("thetalag-XXXXXX", NULL);
    path = g_build_filename(folder, "model.dde", NULL);
    ck_assert(tl_file_write(path, "old", 3, NULL));
}

static void remove_folder(void) {
    g_chmod(folder, 0700);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *entry = g_build_filename(folder, name, NULL);
        g_unlink(entry);
    }
    g_rmdir(folder);
    g_free(path);
    g_free(folder);
}

static void assert_holds(const char *expected) {
    g_autofree char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    ck_assert_str_eq(text, expected);
}

static void assert_write_fails(const char *target, int cause) {
    static const char bytes[1 << 16];
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_file_write(target, bytes, sizeof bytes, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_FILE));
    ck_assert_ptr_nonnull(strstr(error->message, g_strerror(cause)));
}

START_TEST(a_link_and_the_permissions_survive_saving) {
    g_autofree char *link = g_build_filename(folder, "link.dde", NULL);
    ck_assert_int_eq(symlink(path, link), 0);
    g_chmod(path, 0640);
    ck_assert(tl_file_write(link, "new", 3, NULL));
    assert_holds("new");
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    ck_assert_int_eq(status.st_mode & 0777, 0640);
}
END_TEST

START_TEST(a_link_to_a_file_yet_to_be_made_stays_a_link) {
    g_autofree char *link = g_build_filename(folder, "link.dde", NULL);
    ck_assert_int_eq(symlink("model.dde", link), 0);
    g_unlink(path);
    ck_assert(tl_file_write(link, "new", 3, NULL));
    assert_holds("new");
}
END_TEST

START_TEST(running_out_of_room_leaves_the_old_file) {
    signal(SIGXFSZ, SIG_IGN);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 15, 1 << 15}), 0);
    assert_write_fails(path, EFBIG);
    assert_holds("old");
    assert_write_fails("/dev/full", ENOSPC);
}
END_TEST

enum {
    NOBODY = 65534,
};

/* Permissions do not hold for root. */
static bool write_without_privilege(const char *target, const char *text) {
    const uid_t user = geteuid();
    ck_assert(user != 0 || seteuid(NOBODY) == 0);
    const bool is_written = tl_file_write(target, text, strlen(text), NULL);
    ck_assert_int_eq(seteuid(user), 0);
    return is_written;
}

static void assert_entries(int expected) {
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    while (g_dir_read_name(entries))
        expected--;
    ck_assert_int_eq(expected, 0);
}

START_TEST(the_file_decides_in_a_read_only_folder) {
    g_chmod(path, 0666);
    g_chmod(folder, 0555);
    ck_assert(write_without_privilege(path, "n"));
    assert_holds("n");
    g_chmod(path, 0444);
    ck_assert(!write_without_privilege(path, "newer"));
    assert_holds("n");
}
END_TEST

/* Only root can make a file of another's. It may give one away, and the other user may not. */
START_TEST(the_owner_and_the_group_survive_saving) {
    g_chmod(folder, 0777);
    g_chmod(path, 0666);
    ck_assert(geteuid() != 0 || chown(path, 1234, 5678) == 0);
    struct stat before, after;
    ck_assert_int_eq(stat(path, &before), 0);
    ck_assert(_i ? write_without_privilege(path, "newer") : tl_file_write(path, "newer", 5, NULL));
    assert_holds("newer");
    ck_assert_int_eq(stat(path, &after), 0);
    ck_assert(after.st_uid == before.st_uid && after.st_gid == before.st_gid);
    ck_assert_uint_eq(after.st_mode, before.st_mode);
    assert_entries(1);
}
END_TEST

START_TEST(extended_attributes_survive_saving) {
    const bool is_supported = setxattr(path, "user.note", "kept", 4, 0) == 0;
    ck_assert(tl_file_write(path, "new", 3, NULL));
    assert_holds("new");
    char value[8] = "";
    getxattr(path, "user.note", value, sizeof value - 1);
    ck_assert_str_eq(value, is_supported ? "kept" : "");
}
END_TEST

START_TEST(a_hard_link_gets_the_new_text_or_keeps_the_old) {
    g_autofree char *other = g_build_filename(folder, "other.dde", NULL);
    ck_assert_int_eq(link(path, other), 0);
    ck_assert(tl_file_write(other, "new", 3, NULL));
    assert_holds("new");

    /* The room runs out only while the finished bytes are copied over the old ones. */
    static const char bytes[1 << 16];
    g_autoptr(TlOutput) output = tl_output_open(other, NULL);
    ck_assert(tl_output_write(output, bytes, sizeof bytes));
    fflush(NULL);
    signal(SIGXFSZ, SIG_IGN);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 15, 1 << 15}), 0);
    ck_assert(!tl_output_finish(output, NULL));
    g_clear_pointer(&output, tl_output_free);
    assert_holds("new");
    assert_entries(2);
}
END_TEST

START_TEST(an_open_descriptor_is_appended_to) {
    ck_assert_int_eq(dup2(open(path, O_WRONLY | O_APPEND), STDOUT_FILENO), STDOUT_FILENO);
    ck_assert(tl_file_write("/dev/stdout", "er", 2, NULL));
    ck_assert(tl_file_write("/dev/fd/1", " still", 6, NULL));
    assert_holds("older still");
}
END_TEST

START_TEST(a_kill_while_saving_leaves_the_old_file) {
    const pid_t child = fork();
    if (child == 0) {
        static const char bytes[1 << 16];
        tl_output_write(tl_output_open(path, NULL), bytes, sizeof bytes);
        raise(SIGKILL);
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status));
    assert_holds("old");
}
END_TEST

START_TEST(a_folder_that_vanishes_while_saving_is_reported) {
    g_autoptr(TlOutput) output = tl_output_open(path, NULL);
    ck_assert(tl_output_write(output, "new", 3));
    ck_assert(g_unlink(tl_output_temporary_path(output)) == 0 && g_unlink(path) == 0);
    ck_assert_int_eq(g_rmdir(folder), 0);
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_output_finish(output, &error));
    ck_assert_ptr_nonnull(strstr(error->message, g_strerror(ENOENT)));
}
END_TEST

START_TEST(reading_stops_at_the_limit_and_names_a_missing_file) {
    g_autoptr(GBytes) bytes = tl_file_read("/dev/zero", 100000, NULL);
    ck_assert_uint_eq(g_bytes_get_size(bytes), 100000);
    g_unlink(path);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_file_read(path, 10, &error));
    ck_assert_ptr_nonnull(strstr(error->message, "model.dde"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, write_old_file, remove_folder);
    tcase_add_test(cases, a_link_and_the_permissions_survive_saving);
    tcase_add_test(cases, a_link_to_a_file_yet_to_be_made_stays_a_link);
    tcase_add_test(cases, running_out_of_room_leaves_the_old_file);
    tcase_add_test(cases, the_file_decides_in_a_read_only_folder);
    tcase_add_loop_test(cases, the_owner_and_the_group_survive_saving, 0, 2);
    tcase_add_test(cases, extended_attributes_survive_saving);
    tcase_add_test(cases, a_hard_link_gets_the_new_text_or_keeps_the_old);
    tcase_add_test(cases, an_open_descriptor_is_appended_to);
    tcase_add_test(cases, a_kill_while_saving_leaves_the_old_file);
    tcase_add_test(cases, a_folder_that_vanishes_while_saving_is_reported);
    tcase_add_test(cases, reading_stops_at_the_limit_and_names_a_missing_file);
}
