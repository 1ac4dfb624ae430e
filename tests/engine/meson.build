programs = ['derivative', 'elementary', 'interval', 'special', 'tape']
shared = files('random-model.c')
