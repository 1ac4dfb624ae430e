programs = ['expressions', 'statements', 'kinds', 'refusals', 'text']
shared = files('imported.c')
