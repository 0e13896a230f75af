package org.panelbreaks.held;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.BlankLevels;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.EstimateTables;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.inference.Vcov;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Lanes;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.pooled.Uncertainty;

/**
 * The covariance under two ways of clustering (Cameron, Gelbach and Miller, 2011): the sum of each
 * way's sandwich, less that of their intersection, with no small-sample factor.
 */
final class TwoWayErrors {
  /** A correlation matrix's eigenvalue that is nearer to zero than this is rounding error. */
  private static final double ROUNDING = 1e-10;

  private TwoWayErrors() {}

  /** The estimates and changes of a fit that is clustered the first way, under both. */
  static Fit of(Fit first, HeldModel model, ClusterWays ways, Run run) {
    Fit.Builder fit = Fit.of(first.signature());
    int size = first.estimates().size();
    double[] covariance = covariance(first);
    IntToDoubleFunction secondDf;
    if (ways.second() == null) {
      Lanes.add(covariance, 1, model.acrossClusters(ways.first(), run), covariance.length);
      secondDf = row -> periodsWithEquations(first) - 1;
      int shortest =
          first.estimates().stream().mapToInt(e -> e.end() - e.start() + 1).min().orElseThrow();
      fit.notes(few(shortest, Uncertainty.LONG_REGIME, "periods in each regime"));
    } else {
      Fit second = clustered(model, ways.second().alone().get(), run);
      Fit both = clustered(model, ways.second().crossed().get(), run);
      Lanes.add(covariance, 1, covariance(second), covariance.length);
      Lanes.add(covariance, -1, covariance(both), covariance.length);
      secondDf = second::df;
      fit.notes(few(ways.second().clusters(), Uncertainty.FEW_CLUSTERS, "clusters in each way"));
    }
    double[] values = first.estimates().stream().mapToDouble(e -> e.value().estimate()).toArray();
    // A blank slope was fitted as an exact zero, from which its changes are measured.
    int[] blank = Indices.where(size, k -> Double.isNaN(values[k]));
    for (int k : blank) {
      values[k] = 0;
      for (int other = 0; other < size; other++) {
        covariance[k * size + other] = 0;
        covariance[other * size + k] = 0;
      }
    }
    if (raiseNegativeEigenvalues(covariance, size)) {
      fit.note(
          Note.doubt(
              "The two-way covariance was not positive semi-definite, so its negative eigenvalues"
                  + " were set to zero. That happens with few clusters or short regimes, and the"
                  + " errors may then be too small. Compare them with those of one `cluster`."));
    }
    List<EstimateTables.Slot> slots = new ArrayList<>();
    for (Tables.Estimate e : first.estimates()) {
      double df = Math.min(first.df(slots.size()), secondDf.applyAsDouble(slots.size()));
      slots.add(
          new EstimateTables.Slot(
              e.group(), e.regime(), e.start(), e.end(), e.variable(), df, Double.NaN));
    }
    double level = ((Number) first.settings().get("conf_level")).doubleValue();
    boolean grouped = first.signature().tables().contains(Tables.Membership.class);
    EstimateTables tables = new EstimateTables(fit, level, grouped);
    tables.addEstimates(slots, values, covariance);
    tables.addChanges(slots, values, covariance);
    tables.finish();
    BlankLevels.addTo(fit, IntStream.of(blank).mapToObj(k -> slots.get(k).variable()).toList());
    return fit.build();
  }

  private static List<Note> few(int count, int needed, String what) {
    return count >= needed
        ? List.of()
        : List.of(
            Note.doubt(
                "Two-way errors need %s or more %s, and one has %s. They may be too small, so compare them with those of one `cluster`."
                    .formatted(needed, what, count)));
  }

  /** First differences have no equation in the first period. */
  private static int periodsWithEquations(Fit fit) {
    boolean differenced =
        List.of("unit", "twoway").contains(fit.settings().get("effects"))
            && "difference".equals(fit.settings().getOrDefault("transform", "difference"));
    return ((Number) fit.glance().get("periods")).intValue() - (differenced ? 1 : 0);
  }

  private static Fit clustered(HeldModel model, UnitSource source, Run run) {
    return model.fit(source, Vcov.CLUSTER, run, Detail.ESTIMATES);
  }

  private static double[] covariance(Fit fit) {
    int size = fit.estimates().size();
    return IntStream.range(0, size * size).mapToDouble(e -> fit.vcov(e / size, e % size)).toArray();
  }

  /** Sets them to zero, among the estimates that have a variance, and says if there were any. */
  private static boolean raiseNegativeEigenvalues(double[] covariance, int size) {
    int[] known = Indices.where(size, k -> Math.abs(covariance[k * (size + 1)]) > 0);
    DMatrixRMaj matrix = new DMatrixRMaj(known.length, known.length);
    DMatrixRMaj scaled = matrix.copy();
    for (int e = 0; e < known.length * known.length; e++) {
      int row = known[e / known.length];
      int column = known[e % known.length];
      double product = covariance[row * (size + 1)] * covariance[column * (size + 1)];
      matrix.set(e, covariance[row * size + column]);
      scaled.set(e, matrix.get(e) / Math.sqrt(Math.abs(product)));
    }
    // Whether to mend is judged free of the regressors' units.
    if (known.length == 0 || leastEigenvalue(scaled) > -ROUNDING) {
      return false;
    }
    EigenDecomposition_F64<DMatrixRMaj> eigen = decomposed(matrix);
    for (int k = 0; k < known.length; k++) {
      double excess = Math.min(0, eigen.getEigenvalue(k).real);
      DMatrixRMaj vector = eigen.getEigenVector(k);
      for (int e = 0; e < known.length * known.length; e++) {
        covariance[known[e / known.length] * size + known[e % known.length]] -=
            excess * vector.get(e / known.length) * vector.get(e % known.length);
      }
    }
    return true;
  }

  private static double leastEigenvalue(DMatrixRMaj matrix) {
    EigenDecomposition_F64<DMatrixRMaj> eigen = decomposed(matrix);
    return IntStream.range(0, matrix.numRows)
        .mapToDouble(k -> eigen.getEigenvalue(k).real)
        .min()
        .orElseThrow();
  }

  private static EigenDecomposition_F64<DMatrixRMaj> decomposed(DMatrixRMaj symmetric) {
    EigenDecomposition_F64<DMatrixRMaj> eigen =
        DecompositionFactory_DDRM.eig(symmetric.numRows, true, true);
    if (!eigen.decompose(symmetric.copy())) {
      throw new IllegalStateException("A covariance's eigenvalues did not converge.");
    }
    return eigen;
  }
}
