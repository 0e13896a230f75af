package org.panelbreaks.simulation;

import java.util.Arrays;

/** The ways to turn one value per replication into a figure and its Monte Carlo error. */
public enum Summary {
  /** The mean, with the error sd / sqrt(R). */
  MEAN,
  /** The root of the mean, with the error by the delta method. */
  ROOT_MEAN,
  /** The standard deviation, with the error from the fourth moment. */
  SPREAD,
  /** The median, with the error from the order statistics of its 95% interval. */
  MEDIAN;

  /** The 97.5% point of the normal law. */
  private static final double NORMAL_95 = 1.959964;

  /** A figure. Its error is NaN where there is one replication. */
  public record Figure(double value, double error) {}

  Figure of(double[] values) {
    return switch (this) {
      case MEAN -> mean(values);
      case ROOT_MEAN -> root(mean(values));
      case SPREAD -> spread(values);
      case MEDIAN -> median(values);
    };
  }

  private static Figure mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    double mean = sum / values.length;
    double squares = 0;
    for (double value : values) {
      squares += (value - mean) * (value - mean);
    }
    return new Figure(mean, Math.sqrt(squares / (values.length - 1) / values.length));
  }

  private static Figure root(Figure square) {
    double root = Math.sqrt(square.value());
    return new Figure(root, root == 0 ? square.error() : square.error() / (2 * root));
  }

  private static Figure spread(double[] values) {
    double mean = mean(values).value();
    double correction = values.length / (values.length - 1.0);
    return root(
        mean(Arrays.stream(values).map(v -> (v - mean) * (v - mean) * correction).toArray()));
  }

  private static Figure median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    int last = sorted.length - 1;
    int low = (int) Math.max(0, Math.round((last - NORMAL_95 * Math.sqrt(sorted.length)) / 2));
    double error = last == 0 ? Double.NaN : (sorted[last - low] - sorted[low]) / (2 * NORMAL_95);
    return new Figure((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, error);
  }
}
