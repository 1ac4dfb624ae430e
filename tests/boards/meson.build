programs = ['band', 
  'board',
  'explore',
  'latex',
  'orbit',
  'portrait',
  'waveform',
]
shared = files('scenes.c')
