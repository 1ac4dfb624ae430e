#pragma once

#include "boards/passes.h"

/* view.wave, if it is a state: the one state that the table and the magnifier show. */
size_t tl_view_state(const TlExperiment *experiment);
void tl_list_state_control(const TlExperiment *experiment, GPtrArray *controls);
