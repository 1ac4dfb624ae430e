programs = ['backends', 'delays', 'events', 'kinds', 'implicit', 'lanes', 'noise', 'networks', 'outcome', 'scheme']
shared = files('solution.c', '../engine/random-model.c')
