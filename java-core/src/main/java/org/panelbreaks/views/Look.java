package org.panelbreaks.views;

import java.util.ArrayList;
import java.util.List;

/**
 * One change looked for in one view: a step, or a window of periods, which gives two dates.
 *
 * @param handicap what is taken off its evidence, in standard deviations of its own draws
 */
public record Look(View view, boolean window, double handicap) {
  /** The method's own figure. It leaves most of the level to the steps of the first view. */
  private static final double HANDICAP = 0.3;

  /**
   * The looks through these views. Steps in the first one's transform have no handicap, and windows
   * are sought in the first view whose effects do not shift.
   */
  public static List<Look> through(List<View> views) {
    List<Look> looks = new ArrayList<>();
    for (View view : views) {
      looks.add(new Look(view, false, view.transform() == views.get(0).transform() ? 0 : HANDICAP));
    }
    views.stream()
        .filter(view -> !view.shifting())
        .findFirst()
        .ifPresent(view -> looks.add(new Look(view, true, HANDICAP)));
    return looks;
  }

  public String shape() {
    return window ? "window" : "step";
  }
}
