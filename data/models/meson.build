model_resources = gnome.compile_resources('model-resources', 'models.gresource.xml',
  c_name: 'tl_models',
)
