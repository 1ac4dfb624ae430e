project('thetalag', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu17', 'warning_level=2', 'buildtype=release'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

app_id = 'org.thetalag.Thetalag'

add_project_arguments(
  # A chaotic run must give the same bits everywhere, so a*b + c is never fused.
  '-ffp-contract=off',
  '-fno-math-errno',
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Thetalag"',
  '-DGETTEXT_PACKAGE="thetalag"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  language: 'c',
)

if get_option('fuzz')
  fuzz_sanitizers = ['-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=undefined']
  add_project_arguments(fuzz_sanitizers, language: 'c')
  add_project_link_arguments(fuzz_sanitizers, language: 'c')
endif

# For src/ only. CI adds -Dwerror=true; a newer compiler's new warning must not stop a user's build.
strict_warnings = cc.get_supported_arguments(
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wwrite-strings',
  '-Wformat=2', '-Wno-format-nonliteral', '-Wvla',
)

m_dep = cc.find_library('m')
gio_dep = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')
lapacke_dep = dependency('lapacke', include_type: 'system')
pangocairo_dep = dependency('pangocairo', include_type: 'system')

subdir('po')
subdir('data')
subdir('ui')
subdir('src')

check_dep = dependency('check', required: get_option('tests'), include_type: 'system')
if check_dep.found()
  subdir('tests')
endif
