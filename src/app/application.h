#pragma once

#include <adwaita.h>

/* Each start is a process with one window, so a crash or a long run in one leaves the others be. */
#define TL_TYPE_APPLICATION (tl_application_get_type())
G_DECLARE_FINAL_TYPE(TlApplication, tl_application, TL, APPLICATION, AdwApplication)

TlApplication *tl_application_new(void);
