sources += files('ensemble.c')
