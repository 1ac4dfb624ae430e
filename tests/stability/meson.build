programs = ['kinds', 'region', 'roots', 'verdicts']
