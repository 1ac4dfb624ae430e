programs = ['expressions', 'statements', 'refusals', 'text']
shared = files('imported.c')
