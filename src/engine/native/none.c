/* For a build without LLVM. */
#include "engine/native/native.h"

bool tl_native_load(void) {
    return false;
}

TlNative *tl_native_new(const TlProgram *program G_GNUC_UNUSED, size_t width G_GNUC_UNUSED) {
    return NULL;
}

void tl_native_free(TlNative *native) {
    g_free(native);
}
