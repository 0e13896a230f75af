package org.panelbreaks.held;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.panelbreaks.common.ModelDescription;
import org.panelbreaks.inference.Bootstrap;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.SelectedJump;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * A fit with other standard errors, at the same dates, groups and view. The estimates, the changes
 * and the estimates by period are computed anew. All that came from the search is kept, since its
 * p-values and date sets allow for that search and those of a fit at given dates would not.
 */
public final class OtherErrors {
  private static final List<String> SUPPORTED =
      List.of("find_breaks", "common_breaks", "grouped_breaks");

  /** Far above rounding, and far below what a changed value does to a figure that is printed. */
  private static final double SAME = 1e-7;

  private static final String OF_SEARCH = "From the search for breaks: ";
  private static final String SEARCH_VCOV = Bootstrap.SEARCH_VCOV;
  private static final String SEARCH_CLUSTER = "search_cluster";

  private final Fit found;
  private final ClusterWays ways;
  private final HeldModel model;
  private final double outcomeSize;
  private final Run run;
  private Object searchCluster;

  /** Takes a fit of this panel's data, which may have been clustered otherwise. */
  public OtherErrors(Fit found, ClusterWays ways, Run run) {
    this.found = found;
    this.ways = ways;
    this.run = run;
    model = HeldModel.of(found);
    outcomeSize = ways.first().schema().outcome().magnitude();
    searchCluster = found.settings().getOrDefault("cluster", ways.first().schema().keys().unit());
  }

  /** Refuses {@code with_vcov} for an estimator whose fits cannot be held. */
  public static void requireSupport(Signature signature) {
    if (!SUPPORTED.contains(signature.name())) {
      throw new PanelException(
          "with_vcov takes fits of %s, not of %s. %s"
              .formatted(
                  String.join(", ", SUPPORTED),
                  signature.name(),
                  signature.arguments().contains("vcov")
                      ? "Fit again with `vcov` or `cluster`."
                      : "That estimator has one kind of standard error."));
    }
  }

  /** Refuses two ways of clustering where the estimator or its arguments cannot have them. */
  public static void requireTwoWays(Signature signature, Options options) {
    if (!SUPPORTED.contains(signature.name())) {
      throw new PanelException(
          "%s cannot cluster in two ways. Name one column in `cluster`, or use %s."
              .formatted(signature.name(), String.join(" or ", SUPPORTED)));
    }
    if (Bootstrap.isAsked(options)
        || options.choice("vcov", Vcov.class, Vcov.CLUSTER) != Vcov.CLUSTER) {
      throw options.refusal("vcov", "\"cluster\" or left out where `cluster` has two columns");
    }
  }

  /** The error for data that are not those of the fit, with a clause on how that shows. */
  public static PanelException changedData(String evidence) {
    return new PanelException(
        "The data are not those that were fitted: "
            + evidence
            + ". Give the fitted data as `data`, or fit the model again.");
  }

  /**
   * The fit under another covariance.
   *
   * @param options with {@code vcov}, unless the fit's own kind is to be kept
   * @param newClusters whether the panel's clusters were named anew, and not taken from the fit
   */
  public Fit with(Options options, boolean newClusters) {
    Options settings = Options.none().with("vcov", found.settings().get("vcov"));
    boolean resampled = Bootstrap.isAsked(settings);
    if (Bootstrap.isAsked(options) || (resampled && !options.has("vcov"))) {
      throw new PanelException(
          "The bootstrap searches each draw anew, and with_vcov holds the dates. Fit again with "
              + Bootstrap.REQUEST
              + ", or give with_vcov another `vcov`.");
    }
    Vcov before = resampled ? null : settings.choice("vcov", Vcov.class, null);
    if (!newClusters && !ways.names().isEmpty() && isByCluster(before)) {
      requireSameErrors(restated(before, ways.areTwo(), Detail.ESTIMATES));
    }
    Vcov vcov = options.choice("vcov", Vcov.class, null);
    if (newClusters && vcov != null && !isByCluster(vcov)) {
      throw new PanelException(
          "vcov = \"" + vcov + "\" uses no clusters. Drop `cluster`, or drop `vcov`.");
    }
    boolean twoWay = ways.areTwo() && (vcov == null || isByCluster(vcov));
    if (twoWay) {
      requireTwoWays(found.signature(), options);
    }
    Vcov kept = isByCluster(before) ? before : Vcov.JACKKNIFE;
    return restated(vcov == null ? kept : vcov, twoWay, Detail.FULL);
  }

  /** A fit whose search was clustered the first way, with its errors clustered both ways. */
  public Fit inTwoWays() {
    searchCluster = ways.first().schema().clusterName();
    return restated(Vcov.CLUSTER, true, Detail.FULL);
  }

  private static boolean isByCluster(Vcov vcov) {
    return vcov == Vcov.JACKKNIFE || vcov == Vcov.CLUSTER;
  }

  private Fit restated(Vcov vcov, boolean twoWay, Detail detail) {
    boolean efficient = "efficient".equals(found.settings().get("weighting"));
    boolean reclustered = !Objects.equals(found.settings().get("cluster"), ways.setting());
    if (efficient && (twoWay || reclustered)) {
      throw new PanelException(
          "Efficient weights come from the clusters, so other clusters would give other estimates."
              + " Fit again with one `cluster`, or with weighting = \"2sls\".");
    }
    Fit fresh = model.fit(ways.first(), twoWay ? Vcov.CLUSTER : vcov, run, detail);
    requireSameEstimates(fresh);
    Fit.Builder fit = Fit.of(found.signature());
    Fit errors = twoWay ? TwoWayErrors.of(fresh, model, ways, run) : fresh;
    // Given dates had no search to allow for, so their tests take the new errors.
    boolean tested = found.settings().containsKey("dates") && !twoWay;
    for (Class<? extends Record> type : found.signature().tables()) {
      boolean anew = type == Tables.PeriodEstimate.class || (tested && type == Tables.Break.class);
      copy(anew ? fresh : found, type, fit);
    }
    addEstimates(fit, errors);
    describe(fit, fresh, twoWay, tested);
    addNotes(fit, fresh);
    fresh.glance().forEach(fit::glance);
    if (!fresh.instruments().isEmpty()) {
      fit.instruments(fresh.instruments());
    }
    return fit.predictions(fresh.predictions()).build();
  }

  /** A jump's interval keeps any allowance that it made for having passed a test. */
  private void addEstimates(Fit.Builder fit, Fit errors) {
    int size = errors.estimates().size();
    double[][] covariance = new double[size][];
    Arrays.setAll(
        covariance, r -> IntStream.range(0, size).mapToDouble(c -> errors.vcov(r, c)).toArray());
    fit.table(Tables.Estimate.class, errors.estimates())
        .covariance(covariance, IntStream.range(0, size).mapToDouble(errors::df).toArray())
        .notes(errors.notes());
    List<Tables.Change> changes = new ArrayList<>();
    for (Tables.Change now : errors.table(Tables.Change.class)) {
      Interval before = found.table(Tables.Change.class).get(changes.size()).value();
      Interval value = SelectedJump.widenedLike(now.value(), before);
      changes.add(
          new Tables.Change(
              now.group(), now.date(), now.variable(), value, now.effectiveClusters()));
    }
    fit.table(Tables.Change.class, changes);
  }

  private static <R extends Record> void copy(Fit from, Class<R> type, Fit.Builder into) {
    into.table(type, from.table(type));
  }

  private void describe(Fit.Builder fit, Fit fresh, boolean twoWay, boolean tested) {
    Map<String, Object> settings = new LinkedHashMap<>(found.settings());
    settings.putIfAbsent(SEARCH_VCOV, settings.get("vcov"));
    settings.putIfAbsent(SEARCH_CLUSTER, searchCluster);
    settings.put("vcov", fresh.settings().get("vcov"));
    if (ways.setting() != null) {
      settings.put("cluster", ways.setting());
    }
    settings.forEach(fit::setting);
    for (String sentence : fresh.description()) {
      if (twoWay && sentence.startsWith(ModelDescription.ERRORS_ARE)) {
        fit.describe(
            "%sclustered by `%s` and by `%s`."
                .formatted(ModelDescription.ERRORS_ARE, ways.names().get(0), ways.names().get(1)));
      } else if (settings.containsKey("dates") || !sentence.equals(ModelDescription.DATES_GIVEN)) {
        fit.describe(sentence);
      }
    }
    fit.describe(
        "%s under vcov = \"%s\" and cluster = \"%s\"."
            .formatted(
                tested
                    ? "The tests of the model were made"
                    : "The breaks, their date sets and all tests were worked out",
                settings.get(SEARCH_VCOV),
                settings.get(SEARCH_CLUSTER)));
  }

  /** The search's other notes may speak of its own errors, so they are marked as its. */
  private void addNotes(Fit.Builder fit, Fit fresh) {
    fit.notes(fresh.notes());
    boolean restatedBefore = found.settings().containsKey(SEARCH_CLUSTER);
    for (Note note : found.notes()) {
      if (note.text().startsWith(OF_SEARCH)) {
        fit.note(note);
      } else if (!restatedBefore
          && !note.text().contains(Bootstrap.LOST)
          && fresh.notes().stream().noneMatch(other -> isSame(note, other))) {
        fit.note(new Note(OF_SEARCH + note.text(), note.warning()));
      }
    }
  }

  /** Held groups are named as known ones are, in quotes. */
  private static boolean isSame(Note one, Note other) {
    return one.text().replace("\"", "").equals(other.text().replace("\"", ""));
  }

  private void requireSameEstimates(Fit fresh) {
    long rows = ((Number) fresh.glance().get("rows")).longValue();
    long before = ((Number) found.glance().get("rows")).longValue();
    if (rows != before) {
      throw new PanelException(
          "The fit used %s rows, but these data and clusters leave %s. Give the fitted data as `data`, and a `cluster` with no missing value, or fit the model again."
              .formatted(before, rows));
    }
    if (fresh.glance().get("ssr") instanceof Double ssr
        && differs(
            ssr, ((Number) found.glance().get("ssr")).doubleValue(), squaredRounding(rows))) {
      throw changedData("they give another sum of squares");
    }
    requireSame(fresh, Interval::estimate, "they give other estimates");
  }

  /** What rounding may leave in the sum of squares of a model that fits exactly. */
  private double squaredRounding(long rows) {
    return SAME * rows * Math.pow(outcomeSize, 2);
  }

  private void requireSameErrors(Fit fresh) {
    requireSame(fresh, Interval::stdError, "their clusters give other standard errors");
  }

  private void requireSame(Fit fresh, ToDoubleFunction<Interval> figure, String evidence) {
    boolean same = fresh.estimates().size() == found.estimates().size();
    for (int k = 0; same && k < fresh.estimates().size(); k++) {
      Interval before = found.estimates().get(k).value();
      double now = figure.applyAsDouble(fresh.estimates().get(k).value());
      double error = Double.isNaN(before.stdError()) ? 0 : before.stdError();
      same = !differs(now, figure.applyAsDouble(before), error);
    }
    if (!same) {
      throw changedData(evidence);
    }
  }

  private static boolean differs(double now, double before, double scale) {
    return Math.abs(now - before) > SAME * (Math.abs(before) + scale);
  }
}
