programs = ['derivative', 'elementary', 'interval', 'tape']
shared = files('random-model.c')
