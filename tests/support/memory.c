#include "support/support.h"

#include <sys/resource.h>

/* A sanitizer's own allocator provides this, and maps terabytes. */
extern size_t sanitizer_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes")
    __attribute__((weak));

bool tl_test_cap_memory(size_t megabytes) {
    const struct rlimit cap = {megabytes * 1000 * 1000, megabytes * 1000 * 1000};
    if (!sanitizer_bytes)
        ck_assert_int_eq(setrlimit(RLIMIT_DATA, &cap), 0);
    return !sanitizer_bytes;
}
