<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/thetalag/Thetalag">
    <file>style.css</file>
    <file alias="gtk/help-overlay.ui" preprocess="xml-stripblanks">help-overlay.ui</file>
    <file alias="icons/scalable/apps/org.thetalag.Thetalag.svg">../data/icons/org.thetalag.Thetalag.svg</file>
  </gresource>
  <gresource prefix="/org/thetalag/Thetalag/ui">
    <file preprocess="xml-stripblanks">data-dialog.ui</file>
    <file preprocess="xml-stripblanks">editor.ui</file>
    <file preprocess="xml-stripblanks">export-dialog.ui</file>
    <file preprocess="xml-stripblanks">fit-bar.ui</file>
    <file preprocess="xml-stripblanks">gallery-view.ui</file>
    <file preprocess="xml-stripblanks">player.ui</file>
    <file preprocess="xml-stripblanks">plot-view.ui</file>
    <file preprocess="xml-stripblanks">slider-panel.ui</file>
    <file preprocess="xml-stripblanks">slider.ui</file>
    <file preprocess="xml-stripblanks">status-bar.ui</file>
    <file preprocess="xml-stripblanks">syntax-help.ui</file>
    <file preprocess="xml-stripblanks">window.ui</file>
    <file>syntax/thetalag.lang</file>
  </gresource>
</gresources>
