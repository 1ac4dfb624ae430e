programs = ['branches', 'growth', 'values']
shared = files('follow.c')
