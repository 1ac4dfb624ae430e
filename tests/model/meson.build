programs = ['expressions', 'statements', 'messages', 'limits', 'delays', 'kinds', 'settings', 'saving', 'typeset', 'decode', 'gallery']
shared = files('helpers.c')
