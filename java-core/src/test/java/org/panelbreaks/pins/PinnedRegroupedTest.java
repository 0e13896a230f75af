package org.panelbreaks.pins;

class PinnedRegroupedTest extends PinnedTest {
  PinnedRegroupedTest() {
    super("regrouped_breaks");
  }
}
