package org.panelbreaks.cce;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.panelbreaks.data.Schema;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.search.Partition;

/**
 * The instruments' strength and validity in each regime, from each unit's smallest canonical
 * correlation r with them, once the controls and the exogenous regressors are taken out.
 *
 * <p>For the endogenous regressors, r gives Cragg and Donald's F, and the median unit's is
 * reported. With the outcome added, r gives the overidentification statistic at the LIML slopes,
 * which is summed over units. At the 2SLS slopes each term would carry a bias that the sum
 * magnifies.
 */
final class InstrumentChecks implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] exogenous;
  private final int[] endogenous;

  /** One unit's first-stage F(excluded, df), and its J with {@code surplus} degrees of freedom. */
  record UnitCheck(double strength, int excluded, int df, double j, int surplus)
      implements Serializable {}

  /**
   * One regime's tests.
   *
   * @param median the unit of median strength; null where none has enough data
   * @param validityP NaN where there is no instrument to spare
   */
  record RegimeCheck(
      UnitCheck median, double strengthP, double j, double surplus, double validityP) {}

  private InstrumentChecks(Schema model) {
    int count = model.regressors().size();
    exogenous = Indices.where(count, j -> Requirements.isExogenous(model, j));
    endogenous = Indices.where(count, j -> !Requirements.isExogenous(model, j));
  }

  /** By regime; none where no regressor is instrumented. */
  static List<RegimeCheck> of(CceSample sample, Partition regimes) {
    InstrumentChecks checks = new InstrumentChecks(sample.model());
    return IntStream.range(0, checks.endogenous.length == 0 ? 0 : regimes.regimes())
        .mapToObj(
            regime ->
                summary(
                    sample.reduce(
                        units -> checks.ofUnits(units, regimes, regime),
                        (left, right) -> {
                          left.addAll(right);
                          return left;
                        })))
        .toList();
  }

  private static RegimeCheck summary(List<UnitCheck> units) {
    if (units.isEmpty()) {
      return new RegimeCheck(null, Double.NaN, Double.NaN, 0, Double.NaN);
    }
    units.sort(Comparator.comparingDouble(UnitCheck::strength));
    UnitCheck median = units.get((units.size() - 1) / 2);
    double j = units.stream().mapToDouble(UnitCheck::j).sum();
    double surplus = units.stream().mapToDouble(UnitCheck::surplus).sum();
    return new RegimeCheck(
        median,
        Tails.fisher(median.strength(), median.excluded(), median.df()),
        j,
        surplus,
        surplus > 0 ? Tails.chiSquared(j, surplus) : Double.NaN);
  }

  private List<UnitCheck> ofUnits(Iterable<UnitSeries> units, Partition regimes, int regime) {
    List<UnitCheck> checks = new ArrayList<>();
    for (UnitSeries unit : units) {
      int first = unit.firstRow(regimes.start(regime));
      checks.add(
          check(unit.select(IntStream.range(first, unit.firstRow(regimes.end(regime))).toArray())));
    }
    checks.removeIf(Objects::isNull);
    return checks;
  }

  /** Null where the unit has too few rows, or no slope to instrument. */
  private UnitCheck check(UnitSeries series) {
    Basis instruments = included(series);
    Basis targets = included(series);
    int included = targets.rank();
    Arrays.stream(series.z()).forEach(instruments::add);
    IntStream.of(endogenous).forEach(j -> targets.add(series.x()[j]));
    int excluded = instruments.rank() - included;
    int instrumented = targets.rank() - included;
    int df = series.rows() - instruments.rank();
    if (instrumented == 0 || excluded < instrumented || df < 1) {
      return null;
    }
    double share = leastShare(instruments, targets, included);
    double strength = share / Math.max(1 - share, Math.ulp(1.0)) * df / excluded;
    int surplus = excluded > instrumented && targets.add(series.y()) ? excluded - instrumented : 0;
    double j = surplus > 0 ? (df + surplus) * leastShare(instruments, targets, included) : 0;
    return new UnitCheck(strength, excluded, df, j, surplus);
  }

  private Basis included(UnitSeries series) {
    Basis basis = Basis.of(series.controls());
    IntStream.of(exogenous).forEach(j -> basis.add(series.x()[j]));
    return basis;
  }

  /** The smallest squared canonical correlation between two bases, past their common vectors. */
  private static double leastShare(Basis instruments, Basis targets, int common) {
    DMatrixRMaj cosines = new DMatrixRMaj(instruments.rank() - common, targets.rank() - common);
    for (int c = 0; c < cosines.numCols; c++) {
      double[] target = targets.vector(common + c);
      double[] coordinates = instruments.remove(WorkColumn.copyOf(target));
      for (int row = 0; row < cosines.numRows; row++) {
        cosines.set(row, c, coordinates[common + row]);
      }
    }
    double least =
        cosines.numCols == 1
            ? NormOps_DDRM.normF(cosines)
            : Arrays.stream(SingularOps_DDRM.singularValues(cosines), 0, cosines.numCols)
                .min()
                .orElseThrow();
    return least * least;
  }
}
