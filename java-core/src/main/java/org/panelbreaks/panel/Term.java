package org.panelbreaks.panel;

import java.io.Serializable;

/**
 * What the formula says of one column of the model.
 *
 * @param name the column's name in results, such as {@code l(growth, 2)}
 * @param source the formula's term that made it, which for a factor covers several columns
 * @param shifted whether it was written with {@code l}, {@code f} or {@code d}
 * @param outcomeLag k if it holds the outcome lagged k periods, the least such k; otherwise 0
 * @param levelLag the same for the series whose first difference the outcome is, if it is one
 * @param differenceOf of the outcome: that series' name, or null
 */
public record Term(
    String name, String source, boolean shifted, int outcomeLag, int levelLag, String differenceOf)
    implements Serializable {
  /** A column of a model whose outcome is no difference. */
  public Term(String name, String source, boolean shifted, int outcomeLag) {
    this(name, source, shifted, outcomeLag, outcomeLag, null);
  }

  /** Of the outcome, the series whose shocks are the model's errors: y for both y and d(y). */
  public String level() {
    return differenceOf == null ? name : differenceOf;
  }

  /** Whether it holds the first lag of the outcome or, where that is d(y), of y. */
  public boolean isFirstLag() {
    return outcomeLag == 1 || levelLag == 1;
  }

  /** Whether it holds any lag of either. */
  public boolean isLaggedOutcome() {
    return outcomeLag > 0 || levelLag > 0;
  }

  /** A column written plainly. */
  public static Term plain(String name) {
    return new Term(name, name, false, 0);
  }

  /** The outcome lagged by this many periods, under its written name. */
  public static Term laggedOutcome(String outcome, int lag) {
    String name = "l(" + outcome + (lag == 1 ? ")" : ", " + lag + ")");
    return new Term(name, name, true, lag);
  }
}
