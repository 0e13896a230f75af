package org.panelbreaks.panel;

/**
 * What the formula says of one column of the model.
 *
 * @param name the column's name in results, such as {@code l(growth, 2)}
 * @param source the formula's term that made it, which for a factor covers several columns
 * @param shifted whether it was written with {@code l}, {@code f} or {@code d}
 * @param outcomeLag k if it holds the outcome lagged k periods, the least such k; otherwise 0
 */
public record Term(String name, String source, boolean shifted, int outcomeLag) {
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
