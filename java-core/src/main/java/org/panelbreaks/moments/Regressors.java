package org.panelbreaks.moments;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.panelbreaks.data.Field;
import org.panelbreaks.data.Schema;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.panel.PanelException;

/**
 * A model's regressors in the solver's order: those that may break, those with one slope in each
 * group, and those with one slope for all groups.
 *
 * @param breaking how many may break
 * @param own how many have a slope of their own in each group, the breaking ones included
 * @param written each one's place in the solver's order, in the formula's order
 * @param intercept the intercept's place, or -1
 * @param pinned the places of the {@link UnitConstants}, whose first slope is fitted as zero
 */
public record Regressors(
    List<Field> all, int breaking, int own, int[] written, int intercept, int[] pinned)
    implements Serializable {

  public Regressors(List<Field> all, int breaking, int own, int[] written, int intercept) {
    this(all, breaking, own, written, intercept, new int[0]);
  }

  /**
   * Sorts the panel's regressors by role. An intercept breaks unless it is shared.
   *
   * @param breaking names of columns or of the formula's terms; null for all
   * @param shared the same; null for none
   */
  public static Regressors of(
      Schema schema, Effects effects, List<String> breaking, List<String> shared) {
    List<Field> written = new ArrayList<>(schema.regressors());
    boolean hasIntercept = effects == Effects.NONE && schema.intercept();
    if (hasIntercept) {
      written.add(0, Field.INTERCEPT);
    }
    if (written.isEmpty()) {
      throw new PanelException(
          "The formula has no regressor. Add one, or write `"
              + schema.outcome().name()
              + " ~ 1` with effects = \"none\" for breaks in the mean.");
    }
    List<Field> common = named("shared", shared, written);
    List<Field> free = breaking == null ? written : named("breaking", breaking, written);
    for (Field variable : common) {
      if (breaking != null && free.contains(variable)) {
        throw new PanelException(
            "`"
                + variable.name()
                + "` is in both `breaking` and `shared`. Keep it in one of them.");
      }
    }
    Field constant = hasIntercept ? written.get(0) : null;
    List<Field> all = new ArrayList<>(written);
    all.sort(
        Comparator.comparingInt(
            v -> common.contains(v) ? 2 : free.contains(v) || v == constant ? 0 : 1));
    long jumping =
        all.stream()
            .filter(v -> !common.contains(v) && (free.contains(v) || v == constant))
            .count();
    return new Regressors(
        List.copyOf(all),
        (int) jumping,
        all.size() - common.size(),
        written.stream().mapToInt(all::indexOf).toArray(),
        all.indexOf(constant));
  }

  /** The same, with any intercept among those that do not break. */
  public Regressors withSteadyIntercept() {
    if (intercept < 0 || intercept >= breaking) {
      return this;
    }
    List<Field> moved = new ArrayList<>(all);
    moved.add(breaking - 1, moved.remove(intercept));
    int[] places = Indices.map(written, place -> moved.indexOf(all.get(place)));
    return new Regressors(List.copyOf(moved), breaking - 1, own, places, breaking - 1);
  }

  /** The fields that an argument names, by column or by the formula's term. */
  public static List<Field> named(String argument, List<String> names, List<Field> among) {
    if (names == null) {
      return List.of();
    }
    for (String name : names) {
      if (among.stream().noneMatch(variable -> matches(variable, name))) {
        throw new PanelException(
            "`"
                + argument
                + "` names `"
                + name
                + "`, which is not a regressor. Choose from "
                + among.stream().map(v -> "`" + v.name() + "`").collect(Collectors.joining(", "))
                + ".");
      }
    }
    return among.stream().filter(v -> names.stream().anyMatch(name -> matches(v, name))).toList();
  }

  private static boolean matches(Field variable, String name) {
    return variable.name().equals(name) || variable.term().source().equals(name);
  }

  Regressors withPinned(int[] places) {
    return new Regressors(all, breaking, own, written, intercept, places);
  }

  public List<String> pinnedNames() {
    return Arrays.stream(pinned).mapToObj(this::name).toList();
  }

  public int size() {
    return all.size();
  }

  public String name(int index) {
    return all.get(index).name();
  }
}
