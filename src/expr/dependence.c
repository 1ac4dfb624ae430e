/* Which states each expression reads, by a depth-first search from each root. */
#include "expr/dependence.h"

TlPattern *tl_jacobian_pattern(const TlGraph *graph, const TlNodeId *rates, size_t n,
                               const bool *is_present, size_t most_entries) {
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(TlPatternEntry));
    g_autofree size_t *seen_by = g_new0(size_t, tl_graph_size(graph)); /* a row, plus 1 */
    g_autofree TlNodeId *stack = g_new(TlNodeId, tl_graph_size(graph));
    for (size_t row = 0; row < n; row++) {
        stack[0] = rates[row];
        for (size_t depth = 1; depth > 0;) {
            const TlNodeId id = stack[--depth];
            const TlNode node = tl_graph_node(graph, id);
            const bool is_read =
                node.op == TL_OP_STATE ||
                (tl_op_traits[node.op].reads & TL_USES_PAST && is_present && is_present[id]);
            const TlPatternEntry entry = {(int)row, (int)node.index};
            if (is_read && node.index < n)
                g_array_append_val(entries, entry);
            for (size_t i = 0; i < tl_op_arity(node.op); i++) {
                if (node.uses & (TL_USES_STATE | TL_USES_PAST) && seen_by[node.args[i]] <= row) {
                    seen_by[node.args[i]] = row + 1;
                    stack[depth++] = node.args[i];
                }
            }
        }
        if (entries->len > most_entries)
            return NULL;
    }
    return tl_pattern_new(n, (const TlPatternEntry *)entries->data, entries->len);
}
