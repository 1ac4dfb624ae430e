programs = ['derivative', 'elementary', 'tape']
shared = files('random-model.c')
