programs = ['reader', 'inputs', 'fit']
