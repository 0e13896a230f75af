package org.panelbreaks.effects;

/** The rule that chooses the MA order or the number of factors from Hansen's J. */
public enum Criterion {
  /** The least J - 0.35 ln(N) df. */
  BIC,
  /** The least J - 1.2 ln(ln N) df. */
  HQIC,
  /** The first value whose J passes at 1%. */
  SEQUENTIAL;

  /** The value to minimise; NaN for the sequential rule. */
  double score(ChiSquare hansen, int units) {
    double bonus =
        switch (this) {
          case BIC -> 0.35 * StrictMath.log(units);
          case HQIC -> 1.2 * StrictMath.log(StrictMath.log(units));
          case SEQUENTIAL -> Double.NaN;
        };
    return hansen.statistic() - bonus * hansen.df();
  }
}
