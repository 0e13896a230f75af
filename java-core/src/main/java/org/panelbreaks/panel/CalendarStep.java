package org.panelbreaks.panel;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A length of time: a number of months, weekdays or seconds, or of the time column's own unit. */
record CalendarStep(double amount, Unit unit) {
  /** What a step counts. */
  enum Unit {
    OWN,
    MONTHS,
    WEEKDAYS,
    SECONDS
  }

  static final double DAY = 86_400;

  /** The mean month of the Gregorian calendar, in seconds. */
  static final double MONTH = 30.436875 * DAY;

  private static final Pattern TEXT = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)? *([a-z ]*?)s?");

  /** Reads the {@code time_step} argument; null where it is not given. */
  static CalendarStep parse(Object given) {
    if (given == null) {
      return null;
    }
    CalendarStep step = null;
    if (given instanceof Number number) {
      step = new CalendarStep(number.doubleValue(), Unit.OWN);
    } else if (given instanceof String text) {
      step = ofText(text.strip().toLowerCase(Locale.ROOT));
    }
    if (step == null || !(step.amount > 0) || Double.isInfinite(step.amount)) {
      throw Options.none()
          .with("time_step", given)
          .refusal(
              "time_step",
              "a positive number, or text such as \"5 years\", \"3 months\", \"1 week\" or"
                  + " \"1 weekday\"");
    }
    return step;
  }

  private static CalendarStep ofText(String text) {
    Matcher match = TEXT.matcher(text);
    if (!match.matches()) {
      return null;
    }
    double count = match.group(1) == null ? 1 : Double.parseDouble(match.group(1));
    return switch (match.group(2)) {
      case "" -> match.group(1) == null || text.endsWith("s") ? null : own(count);
      case "year" -> new CalendarStep(12 * count, Unit.MONTHS);
      case "quarter" -> new CalendarStep(3 * count, Unit.MONTHS);
      case "month" -> new CalendarStep(count, Unit.MONTHS);
      case "weekday", "business day" -> new CalendarStep(count, Unit.WEEKDAYS);
      case "week" -> new CalendarStep(7 * DAY * count, Unit.SECONDS);
      case "day" -> new CalendarStep(DAY * count, Unit.SECONDS);
      case "hour" -> new CalendarStep(3600 * count, Unit.SECONDS);
      case "minute", "min" -> new CalendarStep(60 * count, Unit.SECONDS);
      case "second", "sec" -> new CalendarStep(count, Unit.SECONDS);
      default -> null;
    };
  }

  static CalendarStep own(double amount) {
    return new CalendarStep(amount, Unit.OWN);
  }

  /** The mean length in seconds, or in the column's own unit. */
  double onAverage() {
    return amount * (unit == Unit.MONTHS ? MONTH : unit == Unit.WEEKDAYS ? DAY : 1);
  }

  /** The step as {@code time_step} takes it: a number, or text. */
  Object asArgument() {
    return unit == Unit.OWN ? (Object) amount : toString();
  }

  @Override
  public String toString() {
    return switch (unit) {
      case OWN -> Labels.plain((float) amount == amount ? amount : rounded(amount));
      case MONTHS -> amount % 12 == 0 ? counted(amount / 12, "year") : counted(amount, "month");
      case WEEKDAYS -> counted(amount, "weekday");
      case SECONDS -> clockText();
    };
  }

  private String clockText() {
    double[] lengths = {7 * DAY, DAY, 3600, 60};
    String[] nouns = {"week", "day", "hour", "minute"};
    for (int k = 0; k < lengths.length; k++) {
      if (amount % lengths[k] == 0) {
        return counted(amount / lengths[k], nouns[k]);
      }
    }
    return counted(rounded(amount), "second");
  }

  /** Hides the rounding error of a difference. */
  private static double rounded(double value) {
    return Double.parseDouble(String.format(Locale.ROOT, "%.8e", value));
  }

  private static String counted(double count, String noun) {
    return Labels.plain(count) + " " + noun + (count == 1 ? "" : "s");
  }
}
