sources += files(
  'animation.c',
  'lesson-models.c',
  'lesson-parser.c',
  'lesson.c',
  'motion.c',
  'open.c',
  'publish.c',
  'styling.c',
  'thumbnail.c',
)
sources += lesson_resources
