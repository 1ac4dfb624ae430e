programs = [
  'document',
  'lesson',
  'lesson-numbers',
]
