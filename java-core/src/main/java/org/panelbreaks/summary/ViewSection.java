package org.panelbreaks.summary;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Tables.DetectableJump;
import org.panelbreaks.inference.Tables.ViewEvidence;
import org.panelbreaks.inference.Tables.ViewJump;

/** What each view of a scan saw, what that means, and how small a jump could have been seen. */
final class ViewSection {
  /** Half a screen. */
  private static final int MOST_ROWS = 24;

  /** As many jumps as fit in a sentence. */
  private static final int NAMED_JUMPS = 8;

  private final Fit fit;
  private final Page page;
  private final List<ViewEvidence> looks;
  private final double alpha;

  private ViewSection(Fit fit, Page page) {
    this.fit = fit;
    this.page = page;
    looks = fit.table(ViewEvidence.class);
    alpha = fit.settings().get("alpha") instanceof Number level ? level.doubleValue() : 0;
  }

  static void write(Fit fit, Page page) {
    ViewSection section = new ViewSection(fit, page);
    if (!section.looks.isEmpty() && !fit.settings().containsKey("dates")) {
      section.write();
    }
  }

  private void write() {
    page.heading("What the views saw");
    boolean kept = fit.settings().containsKey("keep_dates");
    page.text(kept ? besideKept() : fit.breaks().isEmpty() ? nothing() : something());
    page.table(
        new Grid<>(looks, MOST_ROWS)
            .text("View", ViewSection::name)
            .text("Change", ViewEvidence::shape)
            .text("Likeliest date", this::when)
            .number("Evidence", row -> Words.statistic(row.statistic()))
            .number("Own p-value", row -> Words.pValue(row.pValue()))
            .text("", row -> row.chosen() ? "reported" : ""),
        "views");
    List<ViewJump> jumps = fit.table(ViewJump.class);
    if (!jumps.isEmpty()) {
      page.text("Each view's jumps at the reported dates are in the table `comparison`.");
    }
  }

  private String besideKept() {
    double p = pValue("no_further_break");
    if (Double.isNaN(p)) {
      return "No further break could be tested for.";
    }
    return "Beside the dates that were given, the scan finds %s change (%s, allowing for the whole search)."
        .formatted(p <= alpha ? "a further" : "no further", stated(p));
  }

  private String nothing() {
    ViewEvidence best = Collections.max(looks, Comparator.comparingDouble(ViewEvidence::statistic));
    double p = pValue("no_break");
    String opening =
        Double.isNaN(p)
            ? "No break could be tested for."
            : p <= alpha
                ? "No break was allowed, but the scan finds one (" + stated(p) + ")."
                : "No break passes the test (" + stated(p) + ").";
    List<String> jumps =
        fit.table(DetectableJump.class).stream()
            .filter(row -> Double.isFinite(row.jump()))
            .map(row -> Words.brief(row.jump()) + " in the slope of " + row.variable())
            .toList();
    List<String> unseen =
        fit.table(DetectableJump.class).stream()
            .filter(row -> !Double.isFinite(row.jump()))
            .map(DetectableJump::variable)
            .toList();
    return opening
        + " The likeliest date is "
        + when(best)
        + "."
        + (jumps.isEmpty()
            ? ""
            : " At mid-sample, the smallest jump that would be found 80% of the time is "
                + Words.list(jumps, NAMED_JUMPS)
                + ". A smaller change may well have been missed.")
        + (unseen.isEmpty()
            ? ""
            : " No jump, however large, would be found 80% of the time in the slope of "
                + Words.list(unseen, NAMED_JUMPS)
                + ".");
  }

  private String something() {
    ViewEvidence chosen =
        looks.stream().filter(ViewEvidence::chosen).findFirst().orElse(looks.get(0));
    double p = pValue("no_break");
    String opening =
        p <= alpha
            ? String.format(
                "The view \"%s\" shows a change %s %s (%s, allowing for the whole search). ",
                name(chosen), chosen.end() == Tables.NONE ? "in" : "over", when(chosen), stated(p))
            : "The breaks were asked for: the scan itself does not confirm one"
                + (Double.isNaN(p) ? "" : " (" + stated(p) + ")")
                + ". ";
    boolean kept = fit.breaks().stream().anyMatch(at -> at.date() == chosen.date());
    String moved = kept || !(p <= alpha) ? "" : "Estimating the view anew gave the dates above. ";
    return opening + moved + meaning(chosen) + agreement(chosen);
  }

  private String meaning(ViewEvidence chosen) {
    boolean shifted = pValue("fixed_effects") <= page.significance();
    if (Boolean.TRUE.equals(fit.settings().get("shifting"))) {
      return "The slopes change, and each unit's level is free to move with them, as when a slope turns"
          + " while the outcome stays continuous. The jumps come from movement within each regime."
          + (shifted
              ? " Views with fixed unit effects give other jumps, and should not be used here."
              : "");
    }
    return (chosen.end() == Tables.NONE || fit.breaks().size() < 2
            ? "The slopes step to new values"
            : "The slopes differ for a spell")
        + " while each unit keeps its effect, so the outcome moves by the jump times the regressor's level."
        + (shifted
            ? " But the jumps differ once unit effects may shift, so compare with a fit with `shifting`."
            : "");
  }

  private String agreement(ViewEvidence chosen) {
    List<String> same = new ArrayList<>();
    List<String> elsewhere = new ArrayList<>();
    List<String> blind = new ArrayList<>();
    for (ViewEvidence look : looks) {
      if (look.end() == Tables.NONE && !name(look).equals(name(chosen))) {
        boolean near =
            fit.breaks().stream()
                .anyMatch(at -> at.dateLow() <= look.date() && look.date() <= at.dateHigh());
        (!(look.pValue() <= alpha) ? blind : near ? same : elsewhere).add("\"" + name(look) + "\"");
      }
    }
    if (elsewhere.isEmpty() && blind.isEmpty()) {
      return same.isEmpty() ? "" : " Every other view agrees.";
    }
    return part(" Agreeing: ", same)
        + part(" Seeing a change at another date: ", elsewhere)
        + part(" Seeing none on their own: ", blind);
  }

  private static String part(String opening, List<String> views) {
    return views.isEmpty() ? "" : opening + String.join(", ", views) + ".";
  }

  private double pValue(String test) {
    return fit.tests().stream()
        .filter(row -> row.test().equals(test))
        .mapToDouble(Tables.Test::pValue)
        .findFirst()
        .orElse(Double.NaN);
  }

  private static String stated(double p) {
    String written = Words.pValue(p);
    return written.startsWith("<") ? "p < " + written.substring(1) : "p = " + written;
  }

  private String when(ViewEvidence look) {
    return look.end() == Tables.NONE
        ? page.date(look.date())
        : page.date(look.date()) + " until " + page.date(look.end());
  }

  private static String name(ViewEvidence look) {
    return look.transform() + (look.shifting() ? ", shifting effects" : "");
  }
}
