package org.panelbreaks.simulation;

import java.util.LinkedHashMap;
import java.util.Map;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Interval;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.panel.Options;

/**
 * One replication's values. A metric that is left out, or given as NaN, does not count this
 * replication, and the result's {@code reps} shows that.
 */
public final class Scores {

  /** The conventional level for the size and power of a test. */
  static final double TEST_LEVEL = 0.05;

  private final Map<Metric, Double> values = new LinkedHashMap<>();
  private final Options options;
  private final Detail detail;

  Scores(Options options, Detail detail) {
    this.options = options;
    this.detail = detail;
  }

  /** The arguments that the fit was given. */
  public Options options() {
    return options;
  }

  /** Whether the fit has {@link Detail#FULL}. */
  public boolean diagnostics() {
    return detail == Detail.FULL;
  }

  public void add(Metric metric, double value) {
    if (values.put(metric, value) != null) {
      throw new IllegalStateException(metric + " was scored twice.");
    }
  }

  /** A value for the whole panel, to be summarised in this way. */
  public void add(String metric, Summary summary, double value) {
    add(new Metric(metric, Tables.NONE, summary), value);
  }

  /** A value for the whole panel, to be averaged. */
  public void mean(String metric, double value) {
    add(metric, Summary.MEAN, value);
  }

  /** An event, whose frequency is reported. */
  public void share(String metric, boolean happened) {
    mean(metric, happened ? 1 : 0);
  }

  /** {@code bias}, {@code sd}, {@code rmse} and {@code coverage}, each followed by the suffix. */
  public void estimate(String suffix, Interval found, double truth) {
    double error = found.estimate() - truth;
    mean("bias" + suffix, error);
    add("sd" + suffix, Summary.SPREAD, error);
    add("rmse" + suffix, Summary.ROOT_MEAN, error * error);
    share("coverage" + suffix, covers(found, truth));
  }

  /** {@code reject_<test>} at the 5% level, for the first row of each test that has a p-value. */
  public void rejections(Fit fit) {
    for (Tables.Test test : fit.tests()) {
      if (!Double.isNaN(test.pValue())) {
        values.putIfAbsent(
            new Metric("reject_" + test.test(), Tables.NONE, Summary.MEAN),
            test.pValue() < TEST_LEVEL ? 1.0 : 0.0);
      }
    }
  }

  /** Whether the interval holds the truth. A missing interval does not. */
  static boolean covers(Interval found, double truth) {
    return found.confLow() <= truth && truth <= found.confHigh();
  }

  Map<Metric, Double> values() {
    return values;
  }
}
