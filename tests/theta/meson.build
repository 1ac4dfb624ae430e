programs = ['backends', 'delays', 'implicit', 'lanes', 'outcome', 'scheme']
shared = files('solution.c', '../engine/random-model.c')
