package org.panelbreaks.fused;

import java.util.Arrays;
import org.panelbreaks.fused.FusedLasso.Solution;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.search.Partition;

/** The partitions of the adaptive fused lasso, from no break down to ever smaller penalties. */
public final class LassoPath {
  /** A round figure that sets only the speed, since bisection finds what the grid steps over. */
  private static final double GRID_RATIO = 0.7;

  /** A round figure: breaks that come within 0.1% of one penalty count as coming together. */
  private static final double FINEST_RATIO = 1.001;

  /** Weights are inverse squares, so this covers jumps that differ by a factor of 1e9. */
  private static final double SMALLEST_SHARE = 1e-18;

  /** A round share of the mean curvature: it sets the jumps that the data leave open. */
  private static final double RIDGE = 1e-3;

  private final FusedLasso lasso;
  private final Visitor visitor;
  private final Run run;
  private Partition lastVisited;
  private boolean stopped;
  private boolean converged = true;

  /** Receives each new partition, and says whether to go on. */
  public interface Visitor {
    boolean visit(Partition partition, double penalty);
  }

  private record Node(double penalty, Solution solution, Partition partition) {}

  private LassoPath(FusedLasso lasso, Visitor visitor, Run run) {
    this.lasso = lasso;
    this.visitor = visitor;
    this.run = run;
  }

  /**
   * The adaptive weights |jump|^-2 of the fit with a break in every period. Where that fit is not
   * identified, a slight ridge on the jumps stands in.
   */
  public static double[] weights(PeriodLoss loss) {
    Partition everywhere = Partition.every(loss.periods(), 1);
    Chain free = loss.fit(everywhere);
    if (free.deficit() > 0) {
      double[][] ridged =
          Arrays.stream(loss.blocks()).map(double[]::clone).toArray(double[][]::new);
      for (int j = 0; j < loss.shape().breaking(); j++) {
        double ridge = RIDGE * loss.curvature(j);
        for (double[] block : ridged) {
          block[j * (loss.shape().width() + 1)] += ridge;
        }
      }
      free = new PeriodLoss(loss.shape(), ridged).fit(everywhere);
    }
    double[] weights = new double[loss.periods()];
    for (int t = 1; t < weights.length; t++) {
      double size = FusedLasso.norm(free.jump(t));
      weights[t] = 1 / (size * size);
    }
    return weights;
  }

  /**
   * Walks down a logarithmic grid, and bisects where more than one break comes or goes.
   *
   * @return false if the walk ended early, because rounding kept a solution from being confirmed
   *     while further breaks could still lower the loss
   */
  public static boolean walk(PeriodLoss loss, double[] weights, Run run, Visitor visitor) {
    LassoPath path = new LassoPath(new FusedLasso(loss, weights), visitor, run);
    long possible = Arrays.stream(weights).skip(1).filter(Double::isFinite).count();
    Node node = path.current();
    double smallest = SMALLEST_SHARE * node.penalty();
    path.visit(node);
    while (!path.stopped && node.partition().breaks() < possible && node.penalty() > smallest) {
      Node next = path.solve(GRID_RATIO * node.penalty());
      if (path.fillIn(node, next)) {
        path.lasso.startFrom(next.solution());
      }
      node = next;
    }
    return path.converged || leavesNothingToGain(loss, path.lastVisited);
  }

  /** With more coefficients than data, the fit is exact before every period has a break. */
  private static boolean leavesNothingToGain(PeriodLoss loss, Partition dates) {
    double free = loss.fit(Partition.every(loss.periods(), 1)).loss();
    return loss.fit(dates).loss() <= free + loss.resolution();
  }

  private void visit(Node node) {
    lastVisited = node.partition();
    stopped = !visitor.visit(node.partition(), node.penalty());
  }

  /** Visits the partitions below one node, down to another. Says whether it moved the solver. */
  private boolean fillIn(Node above, Node below) {
    if (stopped || above.partition().equals(below.partition())) {
      return false;
    }
    int gained = below.partition().breaks() - above.partition().breaks();
    if (Math.abs(gained) <= 1 || above.penalty() < FINEST_RATIO * below.penalty()) {
      visit(below);
      return false;
    }
    lasso.startFrom(above.solution());
    Node middle = solve(above.penalty() * Math.sqrt(below.penalty() / above.penalty()));
    fillIn(above, middle);
    fillIn(middle, below);
    return true;
  }

  private Node solve(double penalty) {
    run.checkCancelled();
    if (!lasso.solve(penalty)) {
      converged = false;
      stopped = true;
    }
    return current();
  }

  private Node current() {
    return new Node(lasso.lambda(), lasso.solution(), lasso.partition());
  }
}
