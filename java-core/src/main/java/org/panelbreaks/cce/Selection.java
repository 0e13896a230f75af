package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.List;
import org.panelbreaks.panel.Note;
import org.panelbreaks.search.BreakRequest;
import org.panelbreaks.search.Partition;
import org.panelbreaks.search.Scored;

/**
 * The dates of a fit, and how they were reached.
 *
 * @param steps the best dates for no break, one, and so on up to those chosen; none if they were
 *     given
 */
record Selection(Partition regimes, List<Step> steps, List<Note> notes) {

  /** One set of dates, with the p-value of the test for a further break where it was run. */
  record Step(Scored solution, double pValue) {}

  static Selection of(Plan plan, CceDating search, StabilityTest test) {
    if (plan.dates() != null) {
      return new Selection(plan.dates(), List.of(), List.of());
    }
    if (plan.breaks() == BreakRequest.CHOSEN) {
      return byTests(plan, search, test);
    }
    Partition regimes = search.best(plan.breaks()).partition();
    List<Step> steps = new ArrayList<>();
    for (int breaks = plan.kept().breaks(); breaks <= plan.breaks(); breaks++) {
      steps.add(new Step(search.best(breaks), Double.NaN));
    }
    return new Selection(regimes, steps, List.of());
  }

  /** Given dates are scored only when asked for, since that takes a pass. */
  List<Step> stepsOrGiven(CceLoss loss) {
    return steps.isEmpty()
        ? List.of(new Step(new Scored(regimes, loss.of(regimes)), Double.NaN))
        : steps;
  }

  /** Adds a break, and dates all afresh, for as long as the test finds one more. */
  private static Selection byTests(Plan plan, CceDating search, StabilityTest test) {
    List<Step> steps = new ArrayList<>();
    for (int breaks = plan.kept().breaks(); ; breaks++) {
      Scored solution = search.best(breaks);
      StabilityTest.Result result = test.ofAnotherBreak(solution.partition());
      steps.add(new Step(solution, result.pValue()));
      boolean more = result.pValue() < plan.alpha();
      if (!more || breaks == plan.maxBreaks() || breaks == search.mostBreaks()) {
        return new Selection(solution.partition(), steps, stopNotes(plan, breaks, result, more));
      }
    }
  }

  private static List<Note> stopNotes(
      Plan plan, int breaks, StabilityTest.Result last, boolean more) {
    if (more) {
      return List.of(
          Note.doubt(
              "The test finds a further break, but "
                  + (breaks == plan.maxBreaks()
                      ? "`max_breaks` allows no more."
                      : "regimes of at least " + plan.minLength() + " periods leave no room.")
                  + " The slopes may drift, or break more often than is shown."));
    }
    if (!last.exists()) {
      return List.of(
          Note.info(
              "No regime could be tested for a further break: that needs "
                  + (2 * plan.testMargin() + 1)
                  + " periods. Give `n_breaks` to fit more."));
    }
    return List.of();
  }
}
