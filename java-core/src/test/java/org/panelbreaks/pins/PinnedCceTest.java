package org.panelbreaks.pins;

class PinnedCceTest extends PinnedTest {
  PinnedCceTest() {
    super("cce_breaks");
  }
}
