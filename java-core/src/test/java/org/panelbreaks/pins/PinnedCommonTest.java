package org.panelbreaks.pins;

class PinnedCommonTest extends PinnedTest {
  PinnedCommonTest() {
    super("common_breaks");
  }
}
