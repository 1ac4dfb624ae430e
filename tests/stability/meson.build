programs = ['region', 'roots']
