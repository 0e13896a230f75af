package org.panelbreaks.catalogue;

import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Tables;

/** The tables of a fit. Each has its constant's name in lower case, which is permanent. */
public enum ResultTable {
  ESTIMATES(Tables.Estimate.class),
  BREAKS(Tables.Break.class),
  CHANGES(Tables.Change.class),
  BY_PERIOD(Tables.PeriodEstimate.class),
  PROFILE(Tables.ProfilePoint.class),
  CANDIDATES(Tables.Candidate.class),
  TESTS(Tables.Test.class),
  GROUPS(Tables.Membership.class),
  GROUP_CHOICE(Tables.GroupChoice.class),
  MOVES(Tables.Move.class),
  UNITS(Tables.UnitSlope.class),
  FACTORS(Tables.FactorValue.class),
  PI(Tables.PiEntry.class),
  COMPARISON(Tables.Comparison.class),
  DATE_TESTS(Tables.DateTest.class),
  ORDER_CHOICE(Tables.OrderChoice.class),
  VIEWS(Tables.ViewEvidence.class),
  SCAN(Tables.ScanPoint.class),
  DETECTABLE(Tables.DetectableJump.class),
  SUP_F(Tables.SupF.class),
  SEQUENTIAL(Tables.Sequential.class),
  DOUBLE_MAX(Tables.DoubleMax.class),
  /** The candidates with further columns, which take the plain ones' place. */
  RANKED_CANDIDATES(Tables.RankedCandidate.class) {
    @Override
    public String toString() {
      return CANDIDATES.toString();
    }
  },
  /** The comparison of views, which goes by date too. */
  VIEW_COMPARISON(Tables.ViewJump.class) {
    @Override
    public String toString() {
      return COMPARISON.toString();
    }
  };

  private final Class<? extends Record> rows;

  ResultTable(Class<? extends Record> rows) {
    this.rows = rows;
  }

  public Class<? extends Record> rows() {
    return rows;
  }

  /** Whether this estimator's fits have the table, if empty. All have those up to the tests. */
  public boolean belongsTo(Signature signature) {
    return compareTo(TESTS) <= 0 || signature.tables().contains(rows);
  }
}
