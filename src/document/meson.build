sources += files(
  'lesson-models.c',
  'lesson-parser.c',
  'lesson.c',
  'open.c',
  'publish.c',
)
sources += lesson_resources
