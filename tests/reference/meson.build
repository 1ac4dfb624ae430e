programs = ['tableau', 'problems', 'kinds', 'manufactured', 'stiff', 'pulses', 'stops', 'sampling']
shared = files('sample.c')
