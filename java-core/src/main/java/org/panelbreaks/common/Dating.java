package org.panelbreaks.common;

import java.util.List;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Uncertainty;
import org.panelbreaks.search.DateSearch;
import org.panelbreaks.search.Partition;

/**
 * One group's break dates, and how they were reached.
 *
 * @param search the search over the loss that dated them
 * @param tested the reported fit with its covariance, if choosing the dates needed it; or null
 */
public record Dating(
    CrossProducts sums,
    Partition dates,
    DateSearch search,
    List<Trial> trials,
    Uncertainty tested,
    JumpTests tests,
    List<Note> notes) {

  /** A partition that was considered. The penalty is NaN off the lasso path. */
  public record Trial(Partition dates, double penalty, double loss, double criterion) {}

  /** Finds the dates of these sums' units, as the model's settings say. */
  public static Dating of(Model model, CrossProducts sums, Run run, Detail detail) {
    return attempt(model, sums, run, detail).required();
  }

  /** The same for a group that a search only tries, which may be too small for what is asked. */
  public static Attempt<Dating> attempt(Model model, CrossProducts sums, Run run, Detail detail) {
    return Attempt.unless(
        model.obstacleToWeights(sums),
        () ->
            model.settings().isPublished()
                ? new PublishedDating(model, sums, run).find(detail)
                : new CalibratedDating(model, sums, run).find());
  }

  /** The reported fit at these dates, with its covariance. */
  public Uncertainty uncertainty(Model model, Run run) {
    return tested != null
        ? tested
        : new Uncertainty(model.refit(sums, dates, run), model.settings().vcov(), run);
  }
}
