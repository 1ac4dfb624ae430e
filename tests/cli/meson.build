programs = [
]
shared = files('program.c')
started = [cli]
