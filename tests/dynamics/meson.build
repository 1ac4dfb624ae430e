programs = ['peaks', 'signals', 'lyapunov', 'sweep', 'rossler', 'boards']
shared = files('runs.c', '../engine/random-model.c')
