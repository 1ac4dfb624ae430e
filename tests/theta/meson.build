programs = ['backends', 'delays', 'implicit', 'lanes', 'noise', 'outcome', 'scheme']
shared = files('solution.c', '../engine/random-model.c')
