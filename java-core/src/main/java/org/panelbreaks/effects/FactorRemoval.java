package org.panelbreaks.effects;

import java.util.ArrayList;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import org.panelbreaks.effects.FactorMoments.Block;

/**
 * The linear map that removes given factors from {@link FactorMoments}.
 *
 * <p>Factors are written U + V A, where U is an orthonormal anchor and V its complement, so no row
 * of them need be regular. A block with factors F is multiplied by Pi = W' - W' F inv(Q' F) Q',
 * where Q and W are the anchor's span and complement on the block's rows. Then Pi F = 0 for every
 * A. For a block with all rows, Pi is V' - A U'.
 */
final class FactorRemoval {
  private final Anchor anchor;
  private final SimpleMatrix factors;
  private final List<SimpleMatrix> removals = new ArrayList<>();
  private final List<SimpleMatrix> loaders = new ArrayList<>();

  /** Holds U and V, and Q' and W' for each block that has more rows than there are factors. */
  private record Anchor(
      SimpleMatrix span,
      SimpleMatrix complement,
      List<Block> blocks,
      List<SimpleMatrix> blockSpans,
      List<SimpleMatrix> blockComplements,
      int size) {}

  private FactorRemoval(Anchor anchor, SimpleMatrix factors) {
    this.anchor = anchor;
    this.factors = factors;
    for (int b = 0; b < anchor.blocks().size(); b++) {
      SimpleMatrix rows = Bases.rows(factors, anchor.blocks().get(b).rows());
      SimpleMatrix span = anchor.blockSpans().get(b);
      SimpleMatrix complement = anchor.blockComplements().get(b);
      SimpleMatrix loader = Bases.inverse(span.mult(rows)).mult(span);
      loaders.add(loader);
      removals.add(complement.minus(complement.mult(rows).mult(loader)));
    }
  }

  /** The orthogonal removal of these factors, anchored at them. */
  static FactorRemoval anchoredAt(FactorMoments moments, SimpleMatrix factors) {
    int rank = factors.getNumCols();
    SimpleMatrix basis = Bases.completing(factors);
    SimpleMatrix span = Bases.columns(basis, 0, rank);
    List<Block> blocks = moments.blocks().stream().filter(b -> b.rows().length > rank).toList();
    List<SimpleMatrix> spans = new ArrayList<>();
    List<SimpleMatrix> complements = new ArrayList<>();
    for (Block block : blocks) {
      SimpleMatrix local = Bases.completing(Bases.rows(span, block.rows()));
      spans.add(Bases.columns(local, 0, rank).transpose());
      complements.add(local.cols(rank, block.rows().length).transpose());
    }
    SimpleMatrix complement = basis.cols(rank, basis.getNumCols());
    return new FactorRemoval(
        new Anchor(span, complement, blocks, spans, complements, moments.remaining(rank)), span);
  }

  /** The removal, on the same anchor, once A has grown by the first entries of this change. */
  FactorRemoval moved(double[] change) {
    SimpleMatrix shift = new SimpleMatrix(anchor.complement().getNumCols(), rank());
    System.arraycopy(change, 0, shift.getDDRM().data, 0, parameters());
    return new FactorRemoval(anchor, factors.plus(anchor.complement().mult(shift)));
  }

  /** One column per factor and one row per equation. */
  SimpleMatrix factors() {
    return factors;
  }

  /** The matrix V. */
  SimpleMatrix complement() {
    return anchor.complement();
  }

  int rank() {
    return factors.getNumCols();
  }

  /** The number of entries in A, which are ordered by row. */
  int parameters() {
    return anchor.complement().getNumCols() * rank();
  }

  /** The map itself. */
  BlockMap map() {
    return new BlockMap(anchor.blocks(), removals, anchor.size());
  }

  /** Minus the map's derivative in each entry of A. */
  List<BlockMap> slopes() {
    List<SimpleMatrix> directions = new ArrayList<>();
    for (int b = 0; b < removals.size(); b++) {
      directions.add(removals.get(b).mult(Bases.rows(complement(), anchor.blocks().get(b).rows())));
    }
    List<BlockMap> slopes = new ArrayList<>();
    for (int entry = 0; entry < parameters(); entry++) {
      List<SimpleMatrix> matrices = new ArrayList<>();
      for (int b = 0; b < removals.size(); b++) {
        SimpleMatrix direction = directions.get(b).getColumn(entry / rank());
        matrices.add(direction.mult(loaders.get(b).getRow(entry % rank())));
      }
      slopes.add(new BlockMap(anchor.blocks(), matrices, anchor.size()));
    }
    return slopes;
  }

  /** Multiplies each block of products by its own matrix, which gives {@code size} values. */
  record BlockMap(List<Block> blocks, List<SimpleMatrix> matrices, int size) {
    double[] times(double[] products) {
      double[] moments = new double[size];
      transfer(products, moments, true);
      return moments;
    }

    /** The transposed map, onto so many products. */
    double[] transposedTimes(double[] moments, int productCount) {
      double[] products = new double[productCount];
      transfer(products, moments, false);
      return products;
    }

    private void transfer(double[] products, double[] moments, boolean toMoments) {
      double[] source = toMoments ? products : moments;
      double[] target = toMoments ? moments : products;
      int moment = 0;
      for (int b = 0; b < blocks.size(); b++) {
        int width = blocks.get(b).instruments();
        int columns = blocks.get(b).rows().length;
        double[] weights = matrices.get(b).getDDRM().data;
        for (int row = 0; row < matrices.get(b).getNumRows(); row++, moment += width) {
          for (int column = 0; column < columns; column++) {
            int product = blocks.get(b).start() + column * width;
            int from = toMoments ? product : moment;
            int to = toMoments ? moment : product;
            double weight = weights[row * columns + column];
            for (int l = 0; l < width; l++) {
              target[to + l] += weight * source[from + l];
            }
          }
        }
      }
    }
  }
}
