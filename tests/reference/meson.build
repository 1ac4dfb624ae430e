programs = ['tableau', 'problems', 'kinds', 'manufactured', 'stiff', 'stops', 'sampling']
shared = files('sample.c')
