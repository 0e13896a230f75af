package org.panelbreaks.views;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Influences;
import org.panelbreaks.inference.SignFlips;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.inference.Wald;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** One model's views at any dates, each estimated once, from any thread. */
public final class ViewFits {
  private final UnitSource source;
  private final ViewData data;
  private final Run run;
  private final SignFlips.Bundles bundles;
  private final Map<List<Object>, ViewFit> fits = new ConcurrentHashMap<>();
  private final Map<List<Object>, ViewCovariance> covariances = new ConcurrentHashMap<>();

  public ViewFits(UnitSource source, ViewData data, Run run) {
    this.source = source;
    this.data = data;
    this.run = run;
    bundles = SignFlips.ofClusters(source, data.rows(), run);
  }

  public UnitSource source() {
    return source;
  }

  public ViewData data() {
    return data;
  }

  public Run run() {
    return run;
  }

  /** Signs for whole clusters, or for runs of periods where those are too few. */
  public SignFlips flips(int draws, long seed) {
    return new SignFlips(
        bundles.suffice() ? bundles : SignFlips.ofPeriods(data.periods()), draws, seed);
  }

  /** With no break, a view is the same whether or not its effects would shift. */
  public ViewFit at(View view, Partition dates) {
    View own = view.withShifting(view.shifting() && dates.breaks() > 0);
    return fits.computeIfAbsent(
        List.of(own, dates), key -> ViewFit.of(source, data, own, dates, run));
  }

  /** The covariance of a fit's {@link Roles#reported} coefficients. */
  public ViewCovariance covariance(ViewFit fit, Vcov kind) {
    return covariances.computeIfAbsent(
        List.of(fit, kind), key -> covariance(fit, kind, fit.roles().reported()));
  }

  /** The covariance of any combinations of its slopes and jumps. */
  public ViewCovariance covariance(ViewFit fit, Vcov kind, double[][] combinations) {
    return ViewCovariance.of(fit, kind, combinations, bundles);
  }

  /**
   * The test that a transform's jumps are the same with fixed and with shifting effects, from the
   * differences in the clusters' influences. NaN where they cannot be compared.
   */
  public Wald agreement(View view, Partition dates) {
    ViewFit fixed = at(view.withShifting(false), dates);
    ViewFit shifting = at(view.withShifting(true), dates);
    if (!fixed.isIdentified() || !shifting.isIdentified() || !bundles.suffice()) {
      return new Wald(Double.NaN, 0, 0);
    }
    int first = fixed.roles().jump(0, 0);
    int count = fixed.roles().slopes() - first;
    double[] differences = new double[count];
    double[][] influences = new double[count][bundles.count()];
    for (int k = 0; k < count; k++) {
      differences[k] = fixed.slopes()[first + k] - shifting.slopes()[first + k];
      Lanes.combine(
          influences[k],
          1,
          covariance(fixed, Vcov.JACKKNIFE).byBundle()[first + k],
          -1,
          covariance(shifting, Vcov.JACKKNIFE).byBundle()[first + k],
          bundles.count());
    }
    Influences sums = Influences.of(count);
    sums.accept(influences, bundles.count());
    return Wald.of(
        differences, sums.covariances(Vcov.JACKKNIFE, bundles.count())[0], bundles.count() - 1);
  }
}
