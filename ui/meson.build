ui_resources = gnome.compile_resources('ui-resources', 'thetalag.gresource.xml', c_name: 'tl_ui')
