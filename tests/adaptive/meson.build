programs = ['tableau', 'problems', 'kinds', 'manufactured', 'stiff', 'pulses', 'stops', 'sampling', 'events', 'neutral', 'integrals']
shared = files('sample.c')
