package org.panelbreaks.common;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Weighting;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.Instrument;
import org.panelbreaks.moments.Regressors;
import org.panelbreaks.moments.UnitConstants;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Cholesky;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Refit;
import org.panelbreaks.search.Partition;

/**
 * A checked model with its sums over the whole panel.
 *
 * @param notes remarks on the instruments that were dropped
 */
public record Model(BreakSettings settings, CrossProducts sums, List<Note> notes) {

  /** The conventional level. */
  private static final double LARGEST_DEFAULT_ALPHA = 0.05;

  /** From 200 rows on, the level falls as rows grow, so that false breaks die out. */
  private static final double ALPHA_TIMES_ROWS = 10;

  /** Removes the effects, makes one pass over the data, and refuses what cannot be fitted. */
  public static Model of(UnitSource source, BreakSettings settings, Run run) {
    return of(source, settings, settings.regressors(source.schema()), run);
  }

  /** The same for a fit of all units at once, where a regressor may be constant within units. */
  public static Model ofAllUnits(UnitSource source, BreakSettings settings, Run run) {
    Regressors regressors = settings.regressors(source.schema());
    boolean pins = settings.effects().differenced() && !source.schema().hasInstruments();
    return of(
        source, settings, pins ? UnitConstants.pin(source, regressors, run) : regressors, run);
  }

  private static Model of(
      UnitSource source, BreakSettings settings, Regressors regressors, Run run) {
    ModelChecks.ofFormula(source.schema(), settings, regressors);
    Equations equations = Equations.of(source, settings.effects(), regressors, run);
    ModelChecks.ofPeriods(equations, settings);
    // The published criteria and identity weights depend on the columns' origins.
    if (!settings.isPublished() && settings.weighting() != Weighting.IDENTITY) {
      equations = equations.recentred(source, run);
    }
    UnitSet sample = UnitSet.usable(source, equations.rows());
    CrossProducts sums = CrossProducts.of(equations, sample, run);
    ModelChecks.ofRegressors(sums);
    List<Note> notes = new ArrayList<>();
    List<Instrument> kept = independentInstruments(sums, notes);
    if (equations.hasInstruments()) {
      if (kept.size() < equations.instruments().size()) {
        sums = CrossProducts.of(equations.withInstruments(kept), sample, run);
      }
      ModelChecks.ofInstruments(sums, notes);
    }
    return new Model(settings, sums, notes);
  }

  private static List<Instrument> independentInstruments(CrossProducts sums, List<Note> notes) {
    Equations equations = sums.equations();
    List<Instrument> all = equations.instruments();
    Cholesky root = sums.factor(0, sums.periods(), equations.outcome() + 1, equations.columns());
    List<Instrument> kept = new ArrayList<>();
    for (int z = 0; z < all.size(); z++) {
      if (root.keeps(z)) {
        kept.add(all.get(z));
      } else if (!all.get(z).lagged()) {
        notes.add(
            Note.info(
                "Dropped the instrument `"
                    + all.get(z).name()
                    + "`, which is collinear with the others or with the effects."));
      }
    }
    return kept;
  }

  public UnitSource source() {
    return sums.sample().source();
  }

  public Equations equations() {
    return sums.equations();
  }

  /** The chance of a false break in one group. */
  public double alpha() {
    return Double.isNaN(settings.alpha()) ? defaultAlpha(equations().rows()) : settings.alpha();
  }

  static double defaultAlpha(UsableRows rows) {
    return Math.min(LARGEST_DEFAULT_ALPHA, ALPHA_TIMES_ROWS / rows.completeRows());
  }

  /** Whether estimates come from two-step GMM. */
  public boolean isEfficient() {
    return equations().hasInstruments() && settings.weighting() == Weighting.EFFICIENT;
  }

  /** Whether some slopes are the same in all groups. */
  public boolean sharesSlopes() {
    return equations().regressors().own() < equations().regressors().size();
  }

  /** The sums over some of the model's units. */
  public CrossProducts sumsOf(UnitSet units, Run run) {
    return units.size() == sums.sample().size() ? sums : CrossProducts.of(equations(), units, run);
  }

  /** The reported fit of one group at given dates. */
  public Refit refit(CrossProducts group, Partition dates, Run run) {
    return refit(List.of(new Refit.Part(group, dates)), group.sample(), run);
  }

  /** The reported fit of several groups together. */
  public Refit refit(List<Refit.Part> parts, UnitSet sample, Run run) {
    if (settings.isPublished() && isEfficient()) {
      List<Partition> dates = parts.stream().map(Refit.Part::dates).toList();
      return freeFit(parts, sample).reweighted(run).at(dates).reweighted(run);
    }
    if (settings.isPublished() && equations().hasInstruments()) {
      return Refit.byPeriod(parts, sample, settings.weighting());
    }
    return refitPooled(parts, sample, run);
  }

  /** The fit with each regime's moments pooled, under the user's weighting. */
  public Refit refitPooled(List<Refit.Part> parts, UnitSet sample, Run run) {
    Refit first = Refit.pooled(parts, sample, settings.weighting());
    if (!isEfficient()) {
      return first;
    }
    parts.forEach(part -> Attempt.require(tooFewClusters(part.sums())));
    return first.reweighted(run);
  }

  /**
   * The published first step: a break in every period, and identity weights unless 2SLS is asked.
   */
  Refit freeFit(List<Refit.Part> parts, UnitSet sample) {
    Partition everywhere = Partition.every(sums.periods(), 1);
    List<Refit.Part> free = new ArrayList<>();
    for (Refit.Part part : parts) {
      free.add(new Refit.Part(part.sums(), everywhere));
    }
    return Refit.byPeriod(free, sample, isEfficient() ? Weighting.IDENTITY : settings.weighting());
  }

  /** Why a group's {@link #refit} cannot have the efficient weights that were asked for. */
  public Optional<String> obstacleToWeights(CrossProducts group) {
    if (!isEfficient()) {
      return Optional.empty();
    }
    return settings.isPublished() ? tooFewUnits(group) : tooFewClusters(group);
  }

  private Optional<String> tooFewClusters(CrossProducts group) {
    int instruments = equations().instruments().size();
    int clusters = group.sample().clusters();
    return clusters > instruments
        ? Optional.empty()
        : Optional.of(
            "Efficient weights need more clusters than instruments, and there are "
                + clusters
                + " and "
                + instruments
                + ". Use weighting = \"2sls\".");
  }

  private Optional<String> tooFewUnits(CrossProducts group) {
    int instruments = equations().instruments().size();
    for (int t = 0; t < group.periods(); t++) {
      if (group.count(t) > 0 && group.degreesOfFreedom(t, t + 1) <= instruments) {
        return Optional.of(
            "The published efficient weights need more units than instruments in each period, but "
                + equations().rows().label(t)
                + " has "
                + Note.count(group.count(t), "unit")
                + " for "
                + Note.count(instruments, "instrument")
                + ". Use weighting = \"2sls\", or the default method.");
      }
    }
    return Optional.empty();
  }
}
