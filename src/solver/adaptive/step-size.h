#pragma once

/* Chooses the length of each step from the errors of those before it. */
typedef struct {
    double length;                  /* that the next step would like */
    int rejections;                 /* since the last accepted step */
    double last_error, last_length; /* of that step; an error of 0 says nothing about the trend */
} TlStepSize;

/* Each hears of a step of this length, with its error as a multiple of what is allowed. */
void tl_step_size_accept(TlStepSize *stride, double length, double error);
void tl_step_size_reject(TlStepSize *stride, double length, double error);
