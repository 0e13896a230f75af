package org.panelbreaks.data;

import org.panelbreaks.numerics.Run;

/** A pass made of two functions. */
record PassOfHalves<S>(UnitSource.OfBlock<S> over, UnitSource.Merge<S> merge) implements Pass<S> {
  @Override
  public S over(UnitBlock block, Run run) {
    return over.of(block, run);
  }

  @Override
  public S merge(S left, S right) {
    return merge.of(left, right);
  }
}
