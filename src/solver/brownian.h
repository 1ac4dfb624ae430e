#pragma once

#include "solver/grid.h"

/* One channel of an experiment's noise, read on its grid. W(t) depends on the seed, the number of
 * the path, the channel and t − start alone, so every h sees the same path. For one thread at a
 * time. */
typedef struct TlBrownian TlBrownian;

TlBrownian *tl_brownian_new(const TlExperiment *experiment, size_t channel);
void tl_brownian_free(TlBrownian *path);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlBrownian, tl_brownian_free)

/* Writes ΔW/Δt for `count` steps of the grid from `first` on, to rates[i * stride]; 0 beyond the
 * last. Reading forwards is quickest. */
void tl_brownian_rates(TlBrownian *path, uint64_t first, size_t count, double *rates,
                       size_t stride);
