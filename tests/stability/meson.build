programs = ['region', 'roots', 'verdicts']
