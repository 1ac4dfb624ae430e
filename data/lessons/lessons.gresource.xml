<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/thetalag/Thetalag/lessons">
    <file>theta.lesson</file>
  </gresource>
</gresources>
