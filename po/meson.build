# build-aux/translations, not the targets made here, updates these files: it also reads models and lessons.
translations = i18n.gettext('thetalag')[0]
