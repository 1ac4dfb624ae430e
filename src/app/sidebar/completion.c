#include "app/sidebar/completion.h"

#include "model/syntax/words.h"

#define TL_TYPE_PROPOSAL (tl_proposal_get_type())
G_DECLARE_FINAL_TYPE(TlProposal, tl_proposal, TL, PROPOSAL, GObject)

struct _TlProposal {
    GObject parent_instance;
    char *word;
};

static void proposal_interface_init(GtkSourceCompletionProposalInterface *interface G_GNUC_UNUSED) {
}

G_DEFINE_FINAL_TYPE_WITH_CODE(TlProposal, tl_proposal, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(GTK_SOURCE_TYPE_COMPLETION_PROPOSAL,
                                                    proposal_interface_init))

static void tl_proposal_finalize(GObject *object) {
    g_free(TL_PROPOSAL(object)->word);
    G_OBJECT_CLASS(tl_proposal_parent_class)->finalize(object);
}

static void tl_proposal_class_init(TlProposalClass *class) {
    G_OBJECT_CLASS(class)->finalize = tl_proposal_finalize;
}

static void tl_proposal_init(TlProposal *self G_GNUC_UNUSED) {}

struct _TlCompletion {
    GObject parent_instance;
};

/* The words that could go on from the cursor, and the number of characters typed of them. */
static GStrv find_words(GtkSourceCompletionContext *context, GtkTextIter *cursor, int *typed) {
    GtkTextBuffer *buffer = GTK_TEXT_BUFFER(gtk_source_completion_context_get_buffer(context));
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(buffer, &start, &end);
    gtk_text_buffer_get_iter_at_mark(buffer, cursor, gtk_text_buffer_get_insert(buffer));
    g_autofree char *text = gtk_text_buffer_get_text(buffer, &start, &end, TRUE);
    const char *place = g_utf8_offset_to_pointer(text, gtk_text_iter_get_offset(cursor));
    return tl_complete_word(text, (size_t)(place - text), typed);
}

static void refilter(GtkSourceCompletionProvider *provider G_GNUC_UNUSED,
                     GtkSourceCompletionContext *context, GListModel *proposals) {
    GtkTextIter cursor;
    int typed;
    g_auto(GStrv) words = find_words(context, &cursor, &typed);
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_object_unref);
    for (char **word = words; *word; word++) {
        TlProposal *proposal = g_object_new(TL_TYPE_PROPOSAL, NULL);
        proposal->word = g_strdup(*word);
        g_ptr_array_add(found, proposal);
    }
    g_list_store_splice(G_LIST_STORE(proposals), 0, g_list_model_get_n_items(proposals),
                        found->pdata, found->len);
}

static GListModel *populate(GtkSourceCompletionProvider *provider,
                            GtkSourceCompletionContext *context, GError **error G_GNUC_UNUSED) {
    GListModel *proposals = G_LIST_MODEL(g_list_store_new(TL_TYPE_PROPOSAL));
    refilter(provider, context, proposals);
    return proposals;
}

static void display(GtkSourceCompletionProvider *provider G_GNUC_UNUSED,
                    GtkSourceCompletionContext *context G_GNUC_UNUSED,
                    GtkSourceCompletionProposal *proposal, GtkSourceCompletionCell *cell) {
    const bool is_word =
        gtk_source_completion_cell_get_column(cell) == GTK_SOURCE_COMPLETION_COLUMN_TYPED_TEXT;
    gtk_source_completion_cell_set_text(cell, is_word ? TL_PROPOSAL(proposal)->word : NULL);
}

static void activate(GtkSourceCompletionProvider *provider G_GNUC_UNUSED,
                     GtkSourceCompletionContext *context, GtkSourceCompletionProposal *proposal) {
    GtkTextIter cursor;
    int typed;
    g_strfreev(find_words(context, &cursor, &typed));
    GtkTextIter start = cursor;
    gtk_text_iter_backward_chars(&start, typed);
    GtkTextBuffer *buffer = gtk_text_iter_get_buffer(&cursor);
    gtk_text_buffer_begin_user_action(buffer);
    gtk_text_buffer_delete(buffer, &start, &cursor);
    gtk_text_buffer_insert(buffer, &start, TL_PROPOSAL(proposal)->word, -1);
    gtk_text_buffer_end_user_action(buffer);
}

static void provider_interface_init(GtkSourceCompletionProviderInterface *interface) {
    interface->populate = populate;
    interface->refilter = refilter;
    interface->display = display;
    interface->activate = activate;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(TlCompletion, tl_completion, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(GTK_SOURCE_TYPE_COMPLETION_PROVIDER,
                                                    provider_interface_init))

static void tl_completion_class_init(TlCompletionClass *class G_GNUC_UNUSED) {}

static void tl_completion_init(TlCompletion *self G_GNUC_UNUSED) {}
