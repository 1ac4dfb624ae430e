programs = [
  'document',
  'format-1',
  'lesson',
  'lesson-numbers',
]
