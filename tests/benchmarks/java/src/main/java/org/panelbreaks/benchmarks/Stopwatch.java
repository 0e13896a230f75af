package org.panelbreaks.benchmarks;

import java.util.Arrays;
import java.util.List;

/** Times whole jobs, which are too long for JMH to add anything. */
final class Stopwatch {
  private Stopwatch() {}

  /** Each job's median seconds. The jobs run in turn, first to warm up and then to be timed. */
  static double[] medians(double warmSeconds, int repeats, List<Runnable> jobs) {
    long warm = System.nanoTime() + (long) (1e9 * warmSeconds);
    while (System.nanoTime() < warm) {
      jobs.forEach(Runnable::run);
    }
    double[][] seconds = new double[jobs.size()][repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (int job = 0; job < seconds.length; job++) {
        long start = System.nanoTime();
        jobs.get(job).run();
        seconds[job][repeat] = (System.nanoTime() - start) / 1e9;
      }
    }
    Arrays.stream(seconds).forEach(Arrays::sort);
    return Arrays.stream(seconds).mapToDouble(sorted -> sorted[repeats / 2]).toArray();
  }

  /** One entry of the JSON object that the Python harness reads. The result prints as JSON. */
  static String entry(String name, double seconds, Object result) {
    return "\"" + name + "\": {\"seconds\": " + seconds + ", \"result\": " + result + "}";
  }
}
