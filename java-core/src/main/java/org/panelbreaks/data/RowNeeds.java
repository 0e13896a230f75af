package org.panelbreaks.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * What an equation needs of a unit's rows.
 *
 * @param inRow a row with a value of each of these is complete
 * @param laterOnly what a difference needs in its later row alone
 * @param weights null for none; an equation of zero weight is left out
 * @param leastEquations a unit with fewer is left out
 */
public record RowNeeds(
    List<Field> inRow,
    List<Field> laterOnly,
    Field weights,
    boolean differenced,
    int leastEquations)
    implements Serializable {

  /** The needs of a schema's model. In differences, a shifted instrument enters as written. */
  public static RowNeeds of(Schema schema, boolean differenced) {
    List<Field> inRow = new ArrayList<>(List.of(schema.outcome()));
    List<Field> laterOnly = new ArrayList<>();
    inRow.addAll(schema.regressors());
    for (Field instrument : schema.instruments()) {
      (differenced && instrument.term().shifted() ? laterOnly : inRow).add(instrument);
    }
    inRow.addAll(schema.knownFactors());
    if (schema.weights() != null) {
      inRow.add(schema.weights());
    }
    return new RowNeeds(inRow, laterOnly, schema.weights(), differenced, 1);
  }

  public RowNeeds withLeastEquations(int least) {
    return new RowNeeds(inRow, laterOnly, weights, differenced, least);
  }
}
