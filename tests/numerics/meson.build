programs = ['lu']
