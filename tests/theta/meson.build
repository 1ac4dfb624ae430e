programs = ['backends', 'delays', 'implicit', 'lanes', 'noise', 'networks', 'outcome', 'scheme']
shared = files('solution.c', '../engine/random-model.c')
