package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.panelbreaks.data.Resampler;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Rng;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Limits;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * Any estimator with standard errors from resampling its clusters. Each draw finds the groups and
 * the dates again, with the fit's view and its number of groups. Its number of breaks is the fit's
 * too, unless each group has its own. The estimates, dates, groups and tests stay the fit's.
 */
public final class Bootstrap implements SourceEstimator {
  /** How users ask for it, in the notes that it makes needless too. */
  public static final String REQUEST = "vcov = \"bootstrap\"";

  /** The setting that names the covariance of the search and the tests, where `vcov` differs. */
  public static final String SEARCH_VCOV = "search_vcov";

  /** The words of the note on lost draws, which other errors make needless. */
  public static final String LOST = "resamples could not be fitted";

  private static final String NAME = "bootstrap";

  /** The customary count. */
  private static final int USUAL_DRAWS = 999;

  /** With fewer, a standard error is itself off by more than a sixth. */
  private static final int FEWEST_DRAWS = 19;

  /** Every draw's estimates are held, and more would be a slip of the keys. */
  private static final int MOST_DRAWS = 99_999;

  /**
   * A draw that misses the best grouping only widens the intervals, so a fifth of the starts do.
   */
  private static final int SHARE_OF_STARTS = 5;

  /** More than a twentieth of the draws lost could be the whole tail of a 95% interval. */
  private static final double MOST_LOST_QUIETLY = 0.05;

  private final Function<Options, Estimator> family;
  private final Options options;
  private final Estimator plain;
  private final int draws;

  /**
   * Reads {@code draws}, and leaves the other arguments to the estimator.
   *
   * @param family makes the estimator with some arguments
   */
  public Bootstrap(Function<Options, Estimator> family, Options options) {
    this.family = family;
    this.options = options.with("vcov", null).with("draws", null);
    draws = options.integer("draws", USUAL_DRAWS, FEWEST_DRAWS);
    Limits.requireAtMost(draws, MOST_DRAWS, "`draws`", "Ask for fewer.");
    plain = family.apply(this.options);
  }

  public static boolean isAsked(Options options) {
    return NAME.equals(options.raw("vcov"));
  }

  @Override
  public Fit fit(UnitSource source, Run run, Detail detail) {
    Schema schema = source.schema();
    Resampler resampler = new Resampler(source, run);
    if (resampler.clusters() < SignFlips.FEWEST_CLUSTERS) {
      throw new PanelException(
          String.format(
              "%s needs %s clusters or more, and `%s` has %s. Use the default `vcov`.",
              REQUEST, SignFlips.FEWEST_CLUSTERS, schema.clusterName(), resampler.clusters()));
    }
    Fit fit = plain.fit(source, run, detail);
    Estimator again = family.apply(again(fit));
    Counterparts counterparts = new Counterparts(fit, schema.unitCount());
    run.begin("Resampling", draws);
    List<Attempt<double[]>> results =
        run.map(
            draws,
            draw -> {
              Resampler.Drawn drawn = resampler.draw(Rng.of(options.seed(), -1, draw));
              run.step();
              return redone(again, drawn, counterparts, run.quiet().serial());
            });
    double[][] values =
        results.stream().flatMap(own -> own.optional().stream()).toArray(double[][]::new);
    Fit.Builder changed =
        fit.revised(text -> !text.startsWith("Standard errors are ") && !text.contains(REQUEST));
    if (values.length < draws) {
      String text =
          String.format(
              "%s of %s %s, and are left out. The first said: %s",
              draws - values.length,
              draws,
              LOST,
              results.stream().filter(Attempt::isRefused).findFirst().orElseThrow().obstacle());
      if (2 * values.length < draws) {
        throw new PanelException(text);
      }
      changed.note(new Note(text, draws - values.length > MOST_LOST_QUIETLY * draws));
    }
    setErrors(fit, changed, covariance(values), resampler.clusters() - 1);
    return changed
        .setting(SEARCH_VCOV, fit.settings().get("vcov"))
        .setting("vcov", NAME)
        .setting("draws", draws)
        .setting("seed", options.seed())
        .describe(
            String.format(
                "Standard errors are from %s resamples of `%s`, each searched anew. The tests keep the default covariance.",
                values.length, schema.clusterName()))
        .build();
  }

  /** A resample is a user's panel to the estimator, which refuses it as it would a user's. */
  private static Attempt<double[]> redone(
      Estimator again, Resampler.Drawn drawn, Counterparts counterparts, Run run) {
    try {
      return counterparts.in(again.fit(drawn.source(), run, Detail.ESTIMATES), drawn.origins());
    } catch (PanelException refusal) {
      return Attempt.refused(refusal.getMessage());
    }
  }

  /** The arguments of each draw. */
  private Options again(Fit fit) {
    Map<String, Object> settings = fit.settings();
    List<Tables.GroupChoice> choices = fit.table(Tables.GroupChoice.class);
    Options again =
        options
            .with("transform", settings.get("transform"))
            .with("shifting", settings.get("shifting"));
    if (!choices.isEmpty()) {
      List<Integer> counts =
          choices.stream()
              .filter(Tables.GroupChoice::chosen)
              .map(Tables.GroupChoice::groups)
              .toList();
      int starts = ((Number) settings.get("starts")).intValue();
      again =
          again
              .with("groups", counts)
              .with("criterion", settings.get("criterion"))
              .with(
                  "starts", Math.max(Math.min(starts, SHARE_OF_STARTS), starts / SHARE_OF_STARTS));
    }
    List<Class<? extends Record>> tables = fit.signature().tables();
    boolean common =
        tables.contains(Tables.Move.class) || !tables.contains(Tables.Membership.class);
    return common && !options.has("dates") ? again.with("n_breaks", fit.breaks().size()) : again;
  }

  private static double[][] covariance(double[][] values) {
    int size = values[0].length;
    double[] means = new double[size];
    Arrays.stream(values).forEach(draw -> Lanes.add(means, 1.0 / values.length, draw, size));
    double[][] covariance = new double[size][size];
    double[] centred = new double[size];
    for (double[] draw : values) {
      Lanes.combine(centred, 1, draw, -1, means, size);
      for (int a = 0; a < size; a++) {
        Lanes.add(covariance[a], centred[a] / (values.length - 1), centred, size);
      }
    }
    return covariance;
  }

  /** A coefficient keeps its degrees of freedom where a few clusters leave it fewer than these. */
  private void setErrors(Fit fit, Fit.Builder changed, double[][] covariance, double most) {
    List<Tables.Estimate> rows = fit.estimates();
    double[] df = new double[rows.size()];
    Arrays.setAll(df, row -> fit.df(row) < most ? fit.df(row) : most);
    List<Tables.Estimate> estimates = new ArrayList<>();
    for (int k = 0; k < df.length; k++) {
      Tables.Estimate row = rows.get(k);
      Interval value =
          new Interval.Maker(options.confLevel(), df[k])
              .of(row.value().estimate(), covariance[k][k]);
      estimates.add(
          new Tables.Estimate(
              row.group(),
              row.regime(),
              row.start(),
              row.end(),
              row.variable(),
              row.term(),
              value,
              row.effectiveClusters()));
    }
    List<Tables.Change> changes = new ArrayList<>();
    for (Tables.Change change : fit.table(Tables.Change.class)) {
      int[] own =
          Indices.where(
              df.length,
              k ->
                  rows.get(k).group() == change.group()
                      && rows.get(k).variable().equals(change.variable()));
      int place = Indices.count(own.length, k -> rows.get(own[k]).start() < change.date());
      int before = own[place - 1];
      int after = own[place];
      double variance =
          covariance[before][before] + covariance[after][after] - 2 * covariance[before][after];
      Interval value =
          new Interval.Maker(options.confLevel(), Math.min(df[before], df[after]))
              .of(change.value().estimate(), variance);
      changes.add(
          new Tables.Change(
              change.group(), change.date(), change.variable(), value, change.effectiveClusters()));
    }
    changed
        .table(Tables.Estimate.class, estimates)
        .table(Tables.Change.class, changes)
        .covariance(covariance, df);
  }
}
