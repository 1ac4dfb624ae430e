#include "app/core/solving.h"
#include "app/core/worker.h"
#include "model/gallery.h"
#include "support/support.h"

#include <stdatomic.h>

typedef struct {
    TlTask task;
    char name;
} Named;

static atomic_bool has_started, may_end;
static GString *finished;
static int freed;

static void wait_for_leave(TlTask *task G_GNUC_UNUSED, TlWorker *worker) {
    has_started = true;
    while (!may_end && !tl_worker_is_cancelled(worker))
        g_usleep(100);
}

static void note_finished(TlTask *task) {
    g_string_append_c(finished, ((Named *)task)->name);
}

static void note_freed(TlTask *task) {
    freed++;
    g_free(task);
}

static void submit(TlWorker *worker, char name) {
    const Named named = {{wait_for_leave, note_finished, note_freed}, name};
    tl_worker_submit(worker, g_memdup2(&named, sizeof named));
}

static TlWorker *busy_worker(void) {
    finished = g_string_new(NULL);
    TlWorker *worker = tl_worker_new();
    submit(worker, 'a');
    while (!has_started)
        g_usleep(100);
    submit(worker, 'b');
    submit(worker, 'c');
    return worker;
}

START_TEST(one_runs_one_waits_and_the_newest_wins) {
    g_autoptr(TlWorker) worker = busy_worker();
    may_end = true;
    while (!tl_worker_is_idle(worker))
        g_main_context_iteration(NULL, TRUE);
    ck_assert_str_eq(finished->str, "ac");
    ck_assert_int_eq(freed, 3);
}
END_TEST

START_TEST(freeing_stops_the_work_and_finishes_nothing) {
    tl_worker_free(busy_worker());
    g_main_context_iteration(NULL, FALSE);
    ck_assert_str_eq(finished->str, "");
    ck_assert_int_eq(freed, 3);
}
END_TEST

START_TEST(the_last_scene_belongs_to_the_last_request) {
    g_autoptr(TlSession) session = tl_session_new();
    g_autofree char *text = tl_gallery_text("logistic");
    tl_session_load(session, text);
    g_autoptr(TlSolving) solving = tl_solving_new(session);
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        tl_session_set_view(session, "board", (*board)->name);
        tl_session_type(session, tl_session_text(session));
        for (int i = 0; i <= 20; i++) {
            ck_assert(tl_session_set(session, "method.theta", i / 20.0, false, NULL));
            g_usleep(2000);
            g_main_context_iteration(NULL, FALSE);
        }
    }
    tl_session_set_view(session, "board", NULL);
    while (tl_session_is_reading(session) || tl_solving_status(solving).state == TL_SOLVING_BUSY)
        g_main_context_iteration(NULL, TRUE);
    const TlScene *scene = tl_solving_scene(solving);
    ck_assert(scene->is_complete && scene->board == tl_boards()[0]);
    ck_assert(tl_experiment_same_run(scene->experiment, tl_session_experiment(session)));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, one_runs_one_waits_and_the_newest_wins);
    tcase_add_test(cases, freeing_stops_the_work_and_finishes_nothing);
    tcase_add_test(cases, the_last_scene_belongs_to_the_last_request);
}
