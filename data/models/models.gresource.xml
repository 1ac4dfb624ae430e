<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/thetalag/Thetalag/models">
    <file>forced-decay.dde</file>
    <file>logistic.dde</file>
    <file>rossler.dde</file>
    <file>template.dde</file>
  </gresource>
</gresources>
