package org.panelbreaks.panel;

/** A column in memory, equal to any other over the same array. */
final class ArrayColumn implements Column {
  private final double[] values;

  ArrayColumn(double[] values) {
    this.values = values;
  }

  @Override
  public int length() {
    return values.length;
  }

  @Override
  public void read(int from, int count, double[] into) {
    System.arraycopy(values, from, into, 0, count);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof ArrayColumn column && column.values == values;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(values);
  }
}
