/* The sorted list of breaking points: times at which a derivative of the solution jumps. */
#include "solver/adaptive/breaks.h"

#include <math.h>

static TlBreak *break_at(const GArray *breaks, guint index) {
    return &g_array_index(breaks, TlBreak, index);
}

static guint count_up_to(const GArray *breaks, double time) {
    guint low = 0, high = breaks->len;
    while (low < high) {
        const guint middle = low + (high - low) / 2;
        if (break_at(breaks, middle)->time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void tl_breaks_add(GArray *breaks, double time, int order) {
    const guint place = count_up_to(breaks, time);
    if (place > 0 && break_at(breaks, place - 1)->time == time) {
        TlBreak *same = break_at(breaks, place - 1);
        same->order = MIN(same->order, order);
        return;
    }
    const TlBreak added = {time, order};
    g_array_insert_val(breaks, place, added);
}

void tl_breaks_forget_before(GArray *breaks, double time) {
    /* The last one before that time still bounds a piece. */
    const guint count = count_up_to(breaks, time);
    if (count > 1)
        g_array_remove_range(breaks, 0, count - 1);
}

void tl_breaks_around(const GArray *breaks, double time, double *low, double *high) {
    const guint place = count_up_to(breaks, time);
    *low = place > 0 ? break_at(breaks, place - 1)->time : -INFINITY;
    *high = place < breaks->len ? break_at(breaks, place)->time : INFINITY;
}

int tl_breaks_lowest_order(const GArray *breaks, double from, double to) {
    int order = INT_MAX;
    const guint end = count_up_to(breaks, to);
    for (guint i = count_up_to(breaks, from); i < end; i++)
        order = MIN(order, break_at(breaks, i)->order);
    return order;
}
