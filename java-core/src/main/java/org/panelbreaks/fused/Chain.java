package org.panelbreaks.fused;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Minimises a sum of quadratic forms, the links, where coefficients may jump from one link to the
 * next. It takes time linear in the links. A coefficient that is not identified gets one of its
 * possible values. An instance holds its last solution and may be solved again.
 */
public final class Chain implements Serializable {
  private static final long serialVersionUID = 1;

  private final Shape shape;
  private final Stage[] stages;
  private final Stage last;
  private final Message message;
  private final double[][] coefficients;
  private final double[][] jumps;
  private final double[] scratch;
  private double[][] links;
  private int[] free;
  private int deficit;

  public Chain(Shape shape, int length) {
    this.shape = shape;
    stages = new Stage[length];
    last = new Stage(shape, shape.size());
    message = new Message(shape);
    coefficients = new double[length][shape.size()];
    jumps = new double[length][shape.breaking()];
    scratch = new double[shape.size()];
  }

  /**
   * Solves the chain.
   *
   * @param forms each link's matrix, laid out as {@link Shape} says
   * @param jumping how many leading coefficients may jump at each link; zero at the first
   */
  public Chain solve(double[][] forms, int[] jumping) {
    return solve(forms, jumping, null, null);
  }

  /** The same, where the first and last links stand for these messages, unless they are null. */
  Chain solve(double[][] forms, int[] jumping, Message opening, Message closing) {
    links = forms;
    free = jumping;
    message.clear();
    for (int l = 0; l < links.length; l++) {
      Message standing = l == 0 ? opening : l == links.length - 1 ? closing : null;
      if (standing != null) {
        message.add(standing);
      } else if (free[l] == 0) {
        message.add(links[l]);
      } else {
        if (stages[l] == null || stages[l].inverse.length < free[l]) {
          stages[l] = new Stage(shape, free[l]);
        }
        stages[l].forward(message, links[l], free[l]);
      }
    }
    deficit = last.finish(message);
    last.substitute(scratch, coefficients[links.length - 1]);
    for (int l = links.length - 1; l > 0; l--) {
      stepBack(l);
    }
    return this;
  }

  private void stepBack(int link) {
    double[] now = coefficients[link];
    double[] before = coefficients[link - 1];
    for (int j = free[link]; j < now.length; j++) {
      before[j] = now[j];
    }
    if (free[link] == 0) {
      Arrays.fill(jumps[link], 0);
      return;
    }
    Stage stage = stages[link];
    stage.substitute(now, scratch);
    for (int j = 0; j < free[link]; j++) {
      before[j] = scratch[j] + stage.tied[j] * now[j];
      if (j < shape.breaking()) {
        jumps[link][j] = (1 - stage.tied[j]) * now[j] - scratch[j];
      }
    }
  }

  public Shape shape() {
    return shape;
  }

  public int length() {
    return stages.length;
  }

  public double loss() {
    return last.loss();
  }

  /** How many directions of the coefficients the links leave undetermined. */
  public int deficit() {
    return deficit;
  }

  /** The number of coefficients that the links determine. */
  public int rank() {
    return shape.size() + Arrays.stream(free).sum() - deficit;
  }

  /** The coefficients at a link. The array is the chain's own. */
  public double[] coefficients(int link) {
    return coefficients[link];
  }

  /**
   * The jump at a link, computed directly and not as a difference. The array is the chain's own.
   */
  public double[] jump(int link) {
    return jumps[link];
  }

  /** The point u = (jump, coefficients, -1) at which a link's form is evaluated. */
  public double[] point(int link) {
    double[] u = new double[shape.width()];
    shape.point(jumps[link], coefficients[link], u);
    return u;
  }

  /** How many coefficients may jump at a link. */
  public int free(int link) {
    return free[link];
  }

  /** A link's matrix. The array is the caller's own, from {@link #solve}. */
  public double[] link(int link) {
    return links[link];
  }

  /** The stage at a link where something jumps, or the final one at {@link #length}. */
  Stage stage(int link) {
    return link == stages.length ? last : stages[link];
  }
}
