package org.panelbreaks.simulation;

import java.util.Arrays;
import java.util.List;
import org.panelbreaks.catalogue.Catalogue;
import org.panelbreaks.inference.Estimator;
import org.panelbreaks.inference.Method;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * One way to fit one setup's panels.
 *
 * @param method as users write it; null where the function has none
 * @param options all that the function is given
 */
record Cell(Setup setup, Call call, String method, Options options, Estimator estimator) {
  /** Reads one value each of the study's arguments, with the user's options for the estimator. */
  static Cell of(Setup setup, Options arguments, Options given) {
    Call call = setup.call(arguments);
    if (given.has("method")) {
      throw new PanelException("Give `method` as an argument of its own, not in `options`.");
    }
    if (!call.takes("method") && arguments.has("method")) {
      throw new PanelException(
          "Design \"%s\" is fitted by %s, which has no `method`. Leave it out."
              .formatted(setup.design().name(), call.function()));
    }
    String method =
        call.takes("method")
            ? Options.spelling(arguments.choice("method", Method.class, Method.CALIBRATED))
            : null;
    Options options = call.options().with("method", method).with(given);
    if ("auto".equals(options.raw("groups")) && call.takes("groups")) {
      options = options.with("groups", null);
    }
    if (given.has("dates")) {
      options = options.with("dates", periodsOfDates(setup, given));
    }
    return new Cell(setup, call, method, options, Catalogue.named(call.function(), options));
  }

  /** Users write dates as times from 1; estimators take the panel's periods, from 0. */
  private static List<Integer> periodsOfDates(Setup setup, Options given) {
    int last = setup.scenario().t();
    for (Object date : Study.values(given, "dates")) {
      Options.none()
          .with("dates", date)
          .number("dates", 0, v -> v == Math.rint(v) && v >= 2 && v <= last, "from 2 to " + last);
    }
    int presample = setup.draw(0, 0).presample();
    return Arrays.stream(given.integers("dates")).mapToObj(t -> t - 1 + presample).toList();
  }

  /** The cell in a message. */
  String describe() {
    return setup.describe() + ", " + call.estimator() + (method == null ? "" : ", " + method);
  }
}
