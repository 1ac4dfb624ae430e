#pragma once

/* x(…) is a past value and a(…) a product. These catch such places, where the writer may well have
 * meant something else. Each check returns false after reporting an error. Private to src/model. */

#include "model/syntax/source.h"

/* For a state's brackets that have no t in them but, if `has_inner_time`, that of an inner x(t). */
bool tl_check_timeless_past(TlSource *source, uint32_t call, bool has_inner_time);

/* The name in a product such as r(…), x[…] or x^2(…), or NULL if it is not of that form. */
const TlTerm *tl_product_looks_like_call(const TlSource *source, uint32_t product);

/* For such a product that has t in its brackets. `varies`: the name's value changes in time. */
bool tl_check_product_like_call(TlSource *source, uint32_t product, const TlTerm *name,
                                bool varies);

/* Warns of what is valid in a formula, but was most likely meant otherwise. */
void tl_warn_of_misreadings(TlSource *source, uint32_t root);
