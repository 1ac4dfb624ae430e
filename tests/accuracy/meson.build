programs = ['order', 'paper', 'boards']
