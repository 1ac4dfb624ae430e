sources += files(
)
needs += lapacke_dep

subdir('theta')
subdir('reference')
