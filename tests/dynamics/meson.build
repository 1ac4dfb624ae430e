programs = ['peaks', 'signals', 'lyapunov', 'sweep', 'rossler', 'reference', 'boards']
shared = files('runs.c', '../engine/random-model.c')
