sources += files(
)
needs += pangocairo_dep
