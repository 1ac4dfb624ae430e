programs = ['peaks', 'signals', 'lyapunov', 'sweep', 'rossler', 'reference', 'kinds', 'boards']
shared = files('runs.c', '../engine/random-model.c')
