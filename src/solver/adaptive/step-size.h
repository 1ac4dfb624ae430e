#pragma once

#include "solver/adaptive/step.h"

/* Chooses the length of each step from the errors of those before it. */
typedef struct {
    double length;                  /* that the next step would like */
    int rejections;                 /* since the last accepted step */
    double last_error, last_length; /* of that step; an error of 0 says nothing about the trend */
} TlStepSize;

void tl_step_size_accept(TlStepSize *control, const TlStep *step);
void tl_step_size_reject(TlStepSize *control, const TlStep *step);
