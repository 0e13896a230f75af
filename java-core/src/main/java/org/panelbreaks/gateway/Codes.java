package org.panelbreaks.gateway;

import java.util.function.IntUnaryOperator;
import org.panelbreaks.data.Schema;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Labels;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Periods;

/**
 * How the core's periods, units and known groups map to a request's codes.
 *
 * @param units null for a remote table, whose units have no codes
 * @param groups by index; null where none are known
 */
record Codes(Periods periods, Labels units, IntUnaryOperator groups) {
  static Codes of(Panel panel) {
    Grouping known = panel.knownGroups();
    return new Codes(panel.periods(), panel.units(), known == null ? null : known.labels()::code);
  }

  /** A remote table lists its known groups in the core's order. */
  static Codes ofRemote(Schema schema) {
    return new Codes(
        schema.periods(), null, schema.hasKnownGroups() ? IntUnaryOperator.identity() : null);
  }
}
