package org.panelbreaks.pins;

class PinnedEffectTest extends PinnedTest {
  PinnedEffectTest() {
    super("effect_breaks");
  }
}
