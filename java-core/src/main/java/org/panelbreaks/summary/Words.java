package org.panelbreaks.summary;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** Numbers and lists as the summary writes them, in any locale. NaN is a blank. */
public final class Words {

  /** Below this, three digits need over six decimals. It is where C's %g turns to exponents. */
  private static final double SMALL = 1e-4;

  /** From here on, a number is as long without an exponent as with one. */
  private static final double LARGE = 1e7;

  private Words() {}

  /** The decimals that give the smallest of these sizes three digits. */
  static int decimals(DoubleStream sizes) {
    double least = sizes.map(Math::abs).filter(size -> size >= SMALL).min().orElse(0.01);
    return (int) Math.max(1, 2 - Math.floor(Math.log10(least)));
  }

  /** A value to these decimals, or with an exponent where it is huge, or it and its error tiny. */
  static String fixed(double value, double error, int decimals) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : value > 0 ? "Inf" : "-Inf";
    }
    double size = Math.abs(value);
    if (size >= LARGE || (size > 0 && size < SMALL && !(error >= SMALL))) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
  }

  /** A value to three digits. */
  static String brief(double value) {
    return fixed(value, 0, decimals(DoubleStream.of(value)));
  }

  public static String statistic(double value) {
    return fixed(value, 1, 2);
  }

  static String degrees(double df) {
    return fixed(df, 1, df == Math.rint(df) ? 0 : 1);
  }

  public static String pValue(double p) {
    return p < 0.001 ? "<0.001" : fixed(p, 1, 3);
  }

  public static String percent(double share) {
    BigDecimal percent = BigDecimal.valueOf(share).movePointRight(2);
    int digits = share < 0.5 ? 3 : 6;
    return percent.round(new MathContext(digits)).stripTrailingZeros().toPlainString() + "%";
  }

  public static String whole(long value) {
    StringBuilder digits = new StringBuilder(Long.toString(value));
    for (int place = digits.length() - 3; place > 0; place -= 3) {
      digits.insert(place, ',');
    }
    return digits.toString();
  }

  static String count(long count, String noun) {
    return whole(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** The first few items, and the count of the rest. */
  static String list(List<String> items, int most) {
    return list(items.subList(0, Math.min(most, items.size())), items.size(), ", ");
  }

  /** These items, and the count of the others in a total. */
  static String list(List<String> named, int total, String separator) {
    String others = total > named.size() ? " and " + whole(total - named.size()) + " more" : "";
    return String.join(separator, named) + others;
  }
}
