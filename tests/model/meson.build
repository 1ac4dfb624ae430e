programs = ['expressions', 'statements', 'messages', 'limits', 'delays', 'kinds', 'settings', 'saving', 'typeset', 'decode', 'gallery', 'notation', 'indices', 'fixes']
shared = files('helpers.c')
