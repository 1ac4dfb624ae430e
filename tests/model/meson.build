programs = ['expressions', 'statements', 'messages', 'limits', 'delays', 'settings', 'saving', 'typeset', 'decode', 'gallery']
shared = files('helpers.c')
