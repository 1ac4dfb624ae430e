subdir('error')
subdir('accuracy')
subdir('stability')
subdir('dynamics')
