<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/thetalag/Thetalag/models">
    <file>blowflies.dde</file>
    <file>delayed-oscillator.dde</file>
    <file>doses.dde</file>
    <file>el-nino.dde</file>
    <file>epidemic.dde</file>
    <file>food-limited.dde</file>
    <file>forced-decay.dde</file>
    <file>gene-clock.dde</file>
    <file>hutchinson.dde</file>
    <file>ikeda.dde</file>
    <file>logistic.dde</file>
    <file>lorenz.dde</file>
    <file>mackey-glass.dde</file>
    <file>pantograph.dde</file>
    <file>rossler.dde</file>
    <file>shower.dde</file>
    <file>spread-delay.dde</file>
    <file>noisy-cycles.dde</file>
    <file>state-dependent.dde</file>
    <file>template.dde</file>
    <file>two-neurons.dde</file>
    <file>van-der-pol.dde</file>
  </gresource>
</gresources>
