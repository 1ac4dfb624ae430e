sources += files(
)

subdir('explore')
subdir('accuracy')
subdir('stability')
subdir('bifurcations')
