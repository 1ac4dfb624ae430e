<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/thetalag/Thetalag/lessons">
    <file>chaos.lesson</file>
    <file>doses.lesson</file>
    <file>doubling.lesson</file>
    <file>dynamics.lesson</file>
    <file>large-step.lesson</file>
    <file>order.lesson</file>
    <file>oscillation.lesson</file>
    <file>paper.lesson</file>
    <file>theta.lesson</file>
  </gresource>
</gresources>
