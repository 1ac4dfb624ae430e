#pragma once

#include "boards/job.h"

/* Computes the job's board, and then once more for each pinned run that the cache lacks. The scenes
 * that the job receives have the pinned runs' curves beneath their own. */
void tl_compute_with_pinned(TlJob *job);
