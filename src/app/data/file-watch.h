#pragma once

#include "app/core/session.h"

/* Reads the session's text again whenever a file that it names changes, appears or goes. */
typedef struct TlFileWatch TlFileWatch;

TlFileWatch *tl_file_watch_new(TlSession *session);
void tl_file_watch_free(TlFileWatch *watch);
