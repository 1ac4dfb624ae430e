programs = ['features', 'pulse', 'rows', 'solution', 'true-solution']
