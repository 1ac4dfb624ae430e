#include "engine/backend.h"

#include "engine/native/native.h"
#include "engine/vector/code.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /* Less work than so many passes of one lane is not worth a compilation. */
    HOT_PASSES = 4096,
    /* Instructions times vectors. The compiler takes seconds for more. */
    LARGEST_COMPILED = 24000,
    /* Instructions after the setup. */
    SMALLEST_VECTORISED = 600,
    /* Writing vector code takes about as long as interpreting so many passes. */
    WARM_PASSES = 12,
    /* While a text is being typed its models come faster than they are compiled. */
    MOST_ORDERS = 32,
    COMPILER_STACK_BYTES = 8 << 20,
};

typedef struct {
    TlProgram *program;
    size_t width;
} Order;

static _Atomic(TlBackend) chosen = TL_BACKEND_AUTOMATIC;
static atomic_size_t compiled_count, vectorised_count;

/* Held while the compiler works. Not GMutexes, which ThreadSanitizer cannot see. */
static pthread_mutex_t compiler_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t orders_lock = PTHREAD_MUTEX_INITIALIZER;
static Order orders[MOST_ORDERS]; /* the newest is last, and is served first */
static size_t order_count;
static bool thread_is_running;

static TlNativeSlot *slot_of(TlProgram *program, size_t width) {
    return &program->slots[width == 1 ? 0 : g_bit_nth_msf(width / TL_INTERLEAVED_VECTORS, -1)];
}

/* The compiler must not be at work while its library is taken down, and nobody should wait for code
 * that will never run. So the process ends here if it is busy, unless a sanitizer has yet to give
 * its verdict. The lock stays taken, so that no new work begins. */
static void leave_compiler(int status, void *data G_GNUC_UNUSED) {
    static bool has_left;
    if (!has_left && pthread_mutex_trylock(&compiler_lock) != 0) {
        if (!TL_SANITIZED) {
            fflush(NULL);
            _exit(status);
        }
        pthread_mutex_lock(&compiler_lock);
    }
    has_left = true;
}

/* With the compiler's lock. Exit handlers run newest first, so ours is registered again after the
 * library has registered its own. */
static bool load_compiler(void) {
    static bool tried, loaded;
    if (!tried) {
        tried = true;
        on_exit(leave_compiler, NULL);
        loaded = tl_native_load();
        on_exit(leave_compiler, NULL);
    }
    return loaded;
}

static void compile(Order order) {
    TlNativeSlot *slot = slot_of(order.program, order.width);
    pthread_mutex_lock(&compiler_lock);
    if (!slot->native && load_compiler()) {
        slot->native = tl_native_new(order.program, order.width);
        compiled_count += slot->native != NULL;
    }
    pthread_mutex_unlock(&compiler_lock);
}

static void *serve_orders(void *data G_GNUC_UNUSED) {
    pthread_mutex_lock(&orders_lock);
    while (order_count > 0) {
        const Order order = orders[--order_count];
        pthread_mutex_unlock(&orders_lock);
        compile(order);
        tl_program_unref(order.program);
        pthread_mutex_lock(&orders_lock);
    }
    thread_is_running = false;
    pthread_mutex_unlock(&orders_lock);
    return NULL;
}

static bool start_thread(void) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, COMPILER_STACK_BYTES);
    pthread_t thread;
    const bool started = pthread_create(&thread, &attributes, serve_orders, NULL) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

static void place_order(TlProgram *program, size_t width) {
    pthread_mutex_lock(&orders_lock);
    if (order_count == MOST_ORDERS) {
        slot_of(orders[0].program, orders[0].width)->ordered = false;
        tl_program_unref(orders[0].program);
        memmove(orders, orders + 1, --order_count * sizeof(Order));
    }
    orders[order_count++] = (Order){tl_program_ref(program), width};
    if (!thread_is_running)
        thread_is_running = start_thread();
    pthread_mutex_unlock(&orders_lock);
}

void tl_backend_choose(TlBackend backend) {
    chosen = backend;
}

bool tl_backend_has_native(void) {
    pthread_mutex_lock(&compiler_lock);
    const bool loaded = load_compiler();
    pthread_mutex_unlock(&compiler_lock);
    return loaded;
}

size_t tl_backend_compiled_count(void) {
    return compiled_count;
}

size_t tl_backend_vectorised_count(void) {
    return vectorised_count;
}

static size_t running_length(const TlProgram *program) {
    return program->starts[TL_SECTION_END] - program->starts[TL_SECTION_SETUP + 1];
}

/* As a network's start values or delayed times: the compiler would be slow, and gain nothing. */
static bool only_copies(const TlProgram *program) {
    return program->is_tape && program->loop.results->len > 4 * running_length(program);
}

const TlNative *tl_backend_native(TlProgram *program, size_t width, size_t interpreted) {
    const TlBackend backend = chosen;
    const size_t vectors = width == 1 ? 1 : TL_INTERLEAVED_VECTORS;
    const TlVectorCode *vector = width == 1 ? program->vector : NULL;
    const bool is_constant =
        program->starts[TL_SECTION_END] == program->starts[TL_SECTION_SETUP + 1];
    if (backend == TL_BACKEND_INTERPRETER || is_constant || (vector && vector->beats_compiler) ||
        only_copies(program) || program->starts[TL_SECTION_END] * vectors > LARGEST_COMPILED)
        return NULL;
    TlNativeSlot *slot = slot_of(program, width);
    if (slot->native)
        return slot->native;
    if (backend == TL_BACKEND_NATIVE)
        compile((Order){program, width});
    else if (!slot->ordered &&
             atomic_fetch_add(&slot->heat, interpreted * width) + interpreted * width >=
                 HOT_PASSES &&
             !atomic_exchange(&slot->ordered, true))
        place_order(program, width);
    return slot->native;
}

/* The thread that makes the program warm writes the code, and the others interpret meanwhile. */
const TlVectorCode *tl_backend_vector(TlProgram *program, uint64_t passes) {
    const TlBackend backend = chosen;
    if (backend == TL_BACKEND_INTERPRETER || running_length(program) < SMALLEST_VECTORISED)
        return NULL;
    if (program->vector_heat < WARM_PASSES) {
        const size_t added = backend == TL_BACKEND_NATIVE ? WARM_PASSES : MIN(passes, WARM_PASSES);
        const size_t before = atomic_fetch_add(&program->vector_heat, added);
        if (before < WARM_PASSES && before + added >= WARM_PASSES) {
            program->vector = tl_vector_code_new(program);
            vectorised_count += program->vector != NULL;
        }
    }
    return program->vector;
}
