#pragma once

#include "engine/program.h"

/* The programs used last, so that a slider finds them built and compiled. They are known by what
 * they were made from, not by a model's address: the same equations read again find them too.
 * Bounded, and safe on any thread. */

typedef struct {
    guint8 digest[32];
    uint32_t kernel; /* tells apart the programs made from one source */
} TlProgramKey;

/* The key of all that was fed to `checksum`, which is SHA-256 and is freed. */
TlProgramKey tl_program_key(GChecksum *checksum);
void tl_checksum_add(GChecksum *checksum, const void *data, size_t size);

/* A new reference, or NULL. */
TlProgram *tl_cache_find(const TlProgramKey *key);
/* For benchmarks of a first run, and tests of memory. */
void tl_cache_clear(void);
/* Takes over `program` and returns a reference to it, or to its equal if one was there first. */
TlProgram *tl_cache_share(const TlProgramKey *key, TlProgram *program);
