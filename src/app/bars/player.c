#include "app/bars/player.h"

#include "app/common/widgets.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/playback.h"

#include <math.h>

static const double speeds[] = {0.25, 0.5, 1, 2, 4, 8};

struct _TlPlayer {
    GtkBox parent_instance;
    GtkButton *play;
    GtkWidget *rewind;
    GtkRange *scrubber;
    GtkLabel *clock;
    GtkDropDown *speed;

    TlBoardView *board;
    double duration; /* of the whole run at normal speed, in seconds */
    bool is_shown;
    guint tick;
    gint64 frame_time;
};

G_DEFINE_FINAL_TYPE(TlPlayer, tl_player, GTK_TYPE_BOX)

static void show_playhead(TlPlayer *self) {
    const TlScene *scene = tl_board_view_scene(self->board);
    const TlPlayhead playhead =
        self->is_shown && scene && self->duration > 0
            ? tl_playback_at(scene, gtk_range_get_value(self->scrubber), self->duration)
            : TL_NO_PLAYHEAD;
    g_autofree char *clock = g_strdup_printf("t = %s", tl_number_shown(playhead.instant, 3).text);
    gtk_label_set_text(self->clock, isnan(playhead.instant) ? "" : clock);
    gtk_widget_set_sensitive(self->rewind, self->is_shown);
    tl_board_view_set_playhead(self->board, &playhead);
}

static gboolean advance(GtkWidget *widget, GdkFrameClock *clock, gpointer data G_GNUC_UNUSED) {
    TlPlayer *self = TL_PLAYER(widget);
    const gint64 now = gdk_frame_clock_get_frame_time(clock);
    const double seconds = self->frame_time ? (double)(now - self->frame_time) / G_USEC_PER_SEC : 0;
    self->frame_time = now;
    const double speed =
        speeds[MIN(gtk_drop_down_get_selected(self->speed), G_N_ELEMENTS(speeds) - 1)];
    if (self->duration > 0)
        gtk_range_set_value(
            self->scrubber,
            fmod(gtk_range_get_value(self->scrubber) + speed * seconds / self->duration, 1));
    return G_SOURCE_CONTINUE;
}

static void set_playing(TlPlayer *self, bool is_playing) {
    if (self->tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->tick);
    self->frame_time = 0;
    self->tick =
        is_playing ? gtk_widget_add_tick_callback(GTK_WIDGET(self), advance, NULL, NULL) : 0;
    tl_button_set_icon(
        self->play, is_playing ? "media-playback-pause-symbolic" : "media-playback-start-symbolic",
        is_playing ? _("Pause") : _("Play"));
}

void tl_player_toggle(TlPlayer *self) {
    const TlScene *scene = tl_board_view_scene(self->board);
    /* What there is to see begins after the transient. */
    if (!self->is_shown && scene) {
        const TlExperiment *experiment = scene->experiment;
        gtk_range_set_value(self->scrubber, (tl_view_transient(experiment) - experiment->start) /
                                                (experiment->end - experiment->start));
    }
    self->is_shown = true;
    set_playing(self, !self->tick);
    show_playhead(self);
}

void tl_player_rewind(TlPlayer *self) {
    set_playing(self, false);
    gtk_range_set_value(self->scrubber, 0);
    self->is_shown = false;
    show_playhead(self);
}

static void on_scrubbed(TlPlayer *self) {
    self->is_shown = true;
    show_playhead(self);
}

static void follow_scene(TlPlayer *self) {
    const TlScene *scene = tl_board_view_scene(self->board);
    self->duration = tl_playback_duration(scene);
    if (scene)
        gtk_widget_set_sensitive(GTK_WIDGET(self), self->duration > 0);
    if (self->is_shown)
        show_playhead(self);
}

void tl_player_bind(TlPlayer *self, TlBoardView *board) {
    self->board = board;
    g_signal_connect_object(board, "scene-changed", G_CALLBACK(follow_scene), self,
                            G_CONNECT_SWAPPED);
    tl_player_rewind(self);
}

static void tl_player_class_init(TlPlayerClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/player.ui");
    gtk_widget_class_bind_template_child(widget_class, TlPlayer, play);
    gtk_widget_class_bind_template_child(widget_class, TlPlayer, rewind);
    gtk_widget_class_bind_template_child(widget_class, TlPlayer, scrubber);
    gtk_widget_class_bind_template_child(widget_class, TlPlayer, clock);
    gtk_widget_class_bind_template_child(widget_class, TlPlayer, speed);
    gtk_widget_class_bind_template_callback(widget_class, tl_player_toggle);
    gtk_widget_class_bind_template_callback(widget_class, tl_player_rewind);
    gtk_widget_class_bind_template_callback(widget_class, on_scrubbed);
}

static void tl_player_init(TlPlayer *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
