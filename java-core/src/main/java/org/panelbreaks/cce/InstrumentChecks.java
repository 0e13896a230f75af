package org.panelbreaks.cce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.numerics.Tails;
import org.panelbreaks.panel.Note;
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
final class InstrumentChecks {
  private static final double WEAK_BELOW = 10;
  private static final int PERIODS_PER_INSTRUMENT = 4;
  private static final double REJECT_BELOW = 0.01;

  private final CceSample sample;
  private final Partition regimes;
  private final int[] exogenous;
  private final int[] endogenous;

  /** One unit's first-stage F(excluded, df), and its J with {@code surplus} degrees of freedom. */
  private record UnitCheck(double strength, int excluded, int df, double j, int surplus) {}

  InstrumentChecks(CceSample sample, Partition regimes) {
    this.sample = sample;
    this.regimes = regimes;
    exogenous = regressors(true);
    endogenous = regressors(false);
  }

  void report(Fit.Builder fit, Run run) {
    for (int r = 0; endogenous.length > 0 && r < regimes.regimes(); r++) {
      int regime = r;
      List<UnitCheck> checks =
          new ArrayList<>(run.map(sample.unitCount(), unit -> check(unit, regime)));
      checks.removeIf(Objects::isNull);
      if (checks.isEmpty()) {
        fit.note(
            Note.doubt(
                "The regime from "
                    + sample.label(regimes.start(r))
                    + " has too little data to measure the instruments' strength."));
      } else {
        checks.sort(Comparator.comparingDouble(UnitCheck::strength));
        reportStrength(fit, r, checks.get((checks.size() - 1) / 2));
        reportValidity(fit, r, checks);
      }
    }
  }

  private void reportStrength(Fit.Builder fit, int regime, UnitCheck median) {
    double pValue = Tails.fisher(median.strength(), median.excluded(), median.df());
    fit.add(
        new Tables.Test(
            1, regime + 1, "first_stage_f", median.strength(), median.excluded(), pValue));
    String where = "the regime from " + sample.label(regimes.start(regime));
    if (median.strength() < WEAK_BELOW) {
      fit.note(
          Note.doubt(
              String.format(
                  Locale.ROOT,
                  "The instruments are weak in %s: the median unit's first-stage F is %.1f, below"
                      + " 10. The slopes lean towards least squares, and their intervals mislead.",
                  where,
                  median.strength())));
    }
    if (median.surplus() > 0
        && PERIODS_PER_INSTRUMENT * median.excluded() > regimes.length(regime)) {
      fit.note(
          Note.doubt(
              "There are too many instruments for "
                  + where
                  + ": each unit fits "
                  + median.excluded()
                  + " excluded ones to "
                  + regimes.length(regime)
                  + " periods, which pulls its slopes towards least squares. Use fewer."));
    }
  }

  private void reportValidity(Fit.Builder fit, int regime, List<UnitCheck> checks) {
    double statistic = checks.stream().mapToDouble(UnitCheck::j).sum();
    double df = checks.stream().mapToDouble(UnitCheck::surplus).sum();
    if (df == 0) {
      return;
    }
    double pValue = Tails.chiSquared(statistic, df);
    fit.add(new Tables.Test(1, regime + 1, "hansen_j", statistic, df, pValue));
    if (pValue < REJECT_BELOW) {
      fit.note(
          Note.doubt(
              "The J test rejects the instruments in the regime from "
                  + sample.label(regimes.start(regime))
                  + ". Some may be correlated with the errors."));
    }
  }

  /** Null where the unit has too few rows in the regime, or no slope to instrument. */
  private UnitCheck check(int unit, int regime) {
    UnitSeries whole = sample.series(unit);
    UnitSeries series =
        whole.select(
            IntStream.range(
                    whole.firstRow(regimes.start(regime)), whole.firstRow(regimes.end(regime)))
                .toArray());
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

  private int[] regressors(boolean areExogenous) {
    return IntStream.range(0, sample.panel().regressors().size())
        .filter(j -> Requirements.isExogenous(sample.panel(), j) == areExogenous)
        .toArray();
  }
}
