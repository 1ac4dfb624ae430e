#include "app/export/motion-form.h"

#include "base/i18n.h"
#include "base/number.h"

enum {
    MOST_PARAMETERS = 200,
};

static void offer(GArray *offers, GStrvBuilder *labels, const TlScene *scene, TlMotionKind kind,
                  TlSetting setting) {
    if (!tl_motion_suits(scene, tl_board_all_slots(scene->board), kind, NULL))
        return;
    TlMotion motion = tl_motion_default(scene, kind, setting);
    motion.holds_pinned_runs = true;
    g_array_append_val(offers, motion);
    g_autofree char *label =
        kind == TL_MOTION_SWEEP
            ? g_strdup_printf(_("Sweep of %s"),
                              tl_setting_symbol(scene->experiment->model, setting))
            : g_strdup(kind == TL_MOTION_PLAY ? _("Moving point") : _("Turn of the portrait"));
    g_strv_builder_add(labels, label);
}

static void show_offer(TlMotionForm *form, guint position) {
    const TlMotion *motion = &g_array_index(form->offers, TlMotion, position);
    form->shown = position;
    gtk_editable_set_text(form->first, tl_number_exact(tl_number_round(motion->first, 12)).text);
    gtk_editable_set_text(form->last, tl_number_exact(tl_number_round(motion->last, 12)).text);
    gtk_editable_set_text(form->frame_count, tl_number_exact((double)motion->frame_count).text);
}

TlMotionForm tl_motion_form_new(TlForm *form, const TlScene *scene, unsigned slots) {
    const TlExperiment *experiment = scene->experiment;
    GArray *offers = g_array_new(FALSE, FALSE, sizeof(TlMotion));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    offer(offers, builder, scene, TL_MOTION_TURN, (TlSetting){0});
    offer(offers, builder, scene, TL_MOTION_PLAY, (TlSetting){0});
    const bool turns =
        __builtin_popcount(slots) == 1 && tl_motion_suits(scene, slots, TL_MOTION_TURN, NULL);
    const guint chosen = turns ? 0 : offers->len;
    for (size_t i = 0; i < MIN(experiment->model->parameter_count, MOST_PARAMETERS); i++)
        offer(offers, builder, scene, TL_MOTION_SWEEP, (TlSetting){TL_SETTING_PARAMETER, i});
    const TlSettingKind others[] = {TL_SETTING_END, TL_SETTING_THETA, TL_SETTING_STEP};
    for (size_t i = tl_method_has_step(&experiment->method) ? G_N_ELEMENTS(others) : 1; i-- > 0;)
        offer(offers, builder, scene, TL_MOTION_SWEEP, (TlSetting){.kind = others[i]});

    g_auto(GStrv) labels = g_strv_builder_end(builder);
    TlMotionForm motion = {
        .offers = offers,
        .subject =
            tl_form_drop_down(form, "motion", _("Animate"), (const char *const *)labels, chosen),
        .first = tl_form_entry(form, "first", _("First value"), NULL, 5),
        .last = tl_form_entry(form, "last", _("Last value"), NULL, 5),
        .frame_count = tl_form_entry(form, "frames", _("Frames"), NULL, 4),
        .frame_rate = tl_form_entry(form, "frame-rate", _("Frames a second"),
                                    tl_number_exact(TL_DEFAULT_FRAME_RATE).text, 3),
    };
    tl_form_add_row(form, _("Animate"), motion.subject, NULL);
    tl_form_add_row(form, _("Range"), motion.first, gtk_label_new("–"), motion.last, NULL);
    /* Translators: frames a second. */
    tl_form_add_row(form, _("Frames"), motion.frame_count, motion.frame_rate,
                    tl_form_unit(_("fps")), NULL);
    show_offer(&motion, chosen);
    return motion;
}

void tl_motion_form_clear(TlMotionForm *form) {
    g_clear_pointer(&form->offers, g_array_unref);
}

bool tl_motion_form_read(TlMotionForm *form, TlMotion *motion) {
    if (gtk_drop_down_get_selected(form->subject) != form->shown)
        show_offer(form, gtk_drop_down_get_selected(form->subject));
    *motion = g_array_index(form->offers, TlMotion, form->shown);
    double count = 1;
    bool is_good = tl_form_read_number(form->first, false, &motion->first);
    is_good &= tl_form_read_number(form->last, false, &motion->last);
    is_good &= tl_form_read_number(form->frame_count, true, &count);
    is_good &= tl_form_read_number(form->frame_rate, true, &motion->frame_rate);
    motion->frame_count = (size_t)round(fmin(count, TL_MAX_FRAMES + 1));
    return is_good;
}
