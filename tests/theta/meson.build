programs = ['scheme']
shared = files('solution.c', '../engine/random-model.c')
