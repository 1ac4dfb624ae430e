programs = ['file', 'number', 'table']
