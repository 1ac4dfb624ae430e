programs = ['animation', 'continuation', 'data', 'methods', 'notation']
shared = files('dice.c', 'mixed-model.c', '../continuation/follow.c', '../model/helpers.c')
