lesson_resources = gnome.compile_resources('lesson-resources', 'lessons.gresource.xml', c_name: 'tl_lessons')
