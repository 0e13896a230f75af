package org.panelbreaks.pins;

class PinnedGroupedTest extends PinnedTest {
  PinnedGroupedTest() {
    super("grouped_breaks");
  }
}
