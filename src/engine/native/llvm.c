#include "engine/native/llvm.h"

#include "engine/native/native.h"

#include <dlfcn.h>
#include <string.h>

TlLlvm tl_llvm;

#if TL_SANITIZED
/* LeakSanitizer guesses where a loaded library keeps its thread-local data, and crashes when it
 * guesses wrong. It finds those blocks without guessing too. */
const char *__asan_default_options(void);
const char *__asan_default_options(void) {
    return "intercept_tls_get_addr=0";
}
#endif

#define PLACE_OF(name) {"LLVM" #name, &tl_llvm.name},

static const struct {
    const char *name;
    void *place;
} functions[] = {TL_LLVM_FUNCTIONS(PLACE_OF)};

static bool find(void *library, const char *name, void *place) {
    void *symbol = dlsym(library, name);
    if (!symbol)
        g_debug("No native code: %s", dlerror());
    memcpy(place, &symbol, sizeof symbol);
    return symbol != NULL;
}

bool tl_native_load(void) {
    void *library = dlopen(TL_LLVM_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (!library) {
        g_debug("No native code: %s", dlerror());
        return false;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        if (!find(library, functions[i].name, functions[i].place))
            return false;

    static const char *const initialisers[] = {
        G_STRINGIFY(LLVM_NATIVE_TARGETINFO),
        G_STRINGIFY(LLVM_NATIVE_TARGET),
        G_STRINGIFY(LLVM_NATIVE_TARGETMC),
        G_STRINGIFY(LLVM_NATIVE_ASMPRINTER),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(initialisers); i++) {
        void (*initialise)(void);
        if (!find(library, initialisers[i], &initialise))
            return false;
        initialise();
    }
    return true;
}
