programs = ['boards', 'branches', 'growth', 'values']
shared = files('follow.c')
