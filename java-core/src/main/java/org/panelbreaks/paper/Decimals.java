package org.panelbreaks.paper;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.panelbreaks.panel.Options;

/** Numbers to the user's {@code digits}. NaN is a blank. */
record Decimals(int digits) {
  /** A round figure past the 17 digits that a double holds. */
  private static final int MOST = 30;

  static Decimals of(Options options) {
    return new Decimals(
        (int)
            options.number(
                "digits",
                3,
                value -> value == Math.rint(value) && value >= 0 && value <= MOST,
                "a whole number from 0 to " + MOST));
  }

  /** With an exponent where rounding would leave nothing of the value. */
  String write(double value) {
    return write(value, value);
  }

  /** An estimate may round to zero beside an error that does not. */
  String write(double value, double error) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : value > 0 ? "inf" : "-inf";
    }
    boolean errorShows = Double.isFinite(error) && rounded(error).signum() != 0;
    if (value == 0 || rounded(value).signum() != 0 || errorShows) {
      return rounded(value).toPlainString();
    }
    int shown = Math.max(digits, 1);
    BigDecimal few = new BigDecimal(value).round(new MathContext(shown, RoundingMode.HALF_EVEN));
    return String.format(Locale.ROOT, "%." + (shown - 1) + "e", few);
  }

  String inBrackets(double error) {
    return Double.isNaN(error) ? "" : "(" + write(error) + ")";
  }

  private BigDecimal rounded(double value) {
    return new BigDecimal(value).setScale(digits, RoundingMode.HALF_EVEN);
  }
}
