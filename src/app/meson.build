# Pinned, so that a current desktop's deprecations do not reach this code.
gtk_dep = declare_dependency(
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
    '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  ],
  dependencies: [
    dependency('gtk4', version: '>= 4.8', include_type: 'system'),
    dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
    dependency('gtksourceview-5', version: '>= 5.4', include_type: 'system'),
    dependency('threads'),
  ],
)

app_sources = files(
  'application.c',
  'bars/control-bar.c',
  'bars/player.c',
  'bars/status-bar.c',
  'bars/switchers.c',
  'bars/tick-list.c',
    'bars/wrap-layout.c',
  'common/dialogs.c',
  'common/font.c',
  'common/preferences.c',
  'common/toast.c',
  'core/merge.c',
  'core/session.c',
  'core/solving.c',
  'core/undo.c',
    'core/worker.c',
  'export/choices.c',
  'export/export-dialog.c',
  'export/exporter.c',
  'export/preview.c',
  'files/document.c',
  'files/drafts.c',
  'files/pickers.c',
  'plots/board-view.c',
  'plots/overlay.c',
  'plots/painting.c',
  'plots/picture.c',
  'plots/plot-view-input.c',
  'plots/plot-view.c',
  'plots/readout.c',
  'sidebar/editor.c',
  'sidebar/equations.c',
  'sidebar/slider-panel.c',
  'sidebar/slider.c',
  'sidebar/syntax-help.c',
  'window/actions.c',
  'window/exports.c',
  'window/lessons.c',
  'window/opening.c',
  'window/pins.c',
    'window/saving.c',
  'window/state.c',
  'window/window.c',
)

# Linked whole, or the linker would drop the resources, which nothing names.
app_dep = declare_dependency(
  link_whole: static_library('thetalag-app', app_sources, ui_resources,
    c_args: strict_warnings,
    dependencies: [layers_dep, gtk_dep],
  ),
  dependencies: [layers_dep, gtk_dep],
)

thetalag = executable('thetalag', 'main.c', c_args: strict_warnings, dependencies: app_dep, install: true)
