#include "engine/cache.h"

#include <pthread.h>
#include <string.h>

enum {
    MOST_PROGRAMS = 256,
    MOST_INSTRUCTIONS = 2 << 20,
};

typedef struct {
    TlProgramKey key;
    TlProgram *program;
} Entry;

/* Not a GMutex, which ThreadSanitizer cannot see. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Entry entries[MOST_PROGRAMS]; /* the one used last comes first */
static size_t entry_count, instruction_count;

void tl_checksum_add(GChecksum *checksum, const void *data, size_t size) {
    g_checksum_update(checksum, data, (gssize)size);
}

TlProgramKey tl_program_key(GChecksum *checksum) {
    TlProgramKey key = {0};
    size_t size = sizeof key.digest;
    g_checksum_get_digest(checksum, key.digest, &size);
    g_checksum_free(checksum);
    return key;
}

static void put_first(Entry entry, size_t displaced_count) {
    memmove(entries + 1, entries, displaced_count * sizeof(Entry));
    entries[0] = entry;
}

static TlProgram *find_locked(const TlProgramKey *key) {
    for (size_t i = 0; i < entry_count; i++) {
        if (memcmp(&entries[i].key, key, sizeof *key) == 0) {
            put_first(entries[i], i);
            return tl_program_ref(entries[0].program);
        }
    }
    return NULL;
}

TlProgram *tl_cache_find(const TlProgramKey *key) {
    pthread_mutex_lock(&lock);
    TlProgram *found = find_locked(key);
    pthread_mutex_unlock(&lock);
    return found;
}

static void drop_oldest(void) {
    TlProgram *oldest = entries[--entry_count].program;
    instruction_count -= oldest->starts[TL_SECTION_END];
    tl_program_unref(oldest);
}

void tl_cache_clear(void) {
    pthread_mutex_lock(&lock);
    while (entry_count > 0)
        drop_oldest();
    pthread_mutex_unlock(&lock);
}

TlProgram *tl_cache_share(const TlProgramKey *key, TlProgram *program) {
    const size_t size = program->starts[TL_SECTION_END];
    if (size > MOST_INSTRUCTIONS)
        return program;
    pthread_mutex_lock(&lock);
    TlProgram *found = find_locked(key);
    if (found) {
        tl_program_unref(program);
    } else {
        while (entry_count == MOST_PROGRAMS || instruction_count + size > MOST_INSTRUCTIONS)
            drop_oldest();
        put_first((Entry){*key, program}, entry_count++);
        instruction_count += size;
        found = tl_program_ref(program);
    }
    pthread_mutex_unlock(&lock);
    return found;
}
