package org.panelbreaks.moments;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.panel.Variable;

/**
 * A model's regressors in the solver's order: those that may break, those with one slope in each
 * group, and those with one slope for all groups.
 *
 * @param breaking how many may break
 * @param own how many have a slope of their own in each group, the breaking ones included
 * @param written each one's place in the solver's order, in the formula's order
 * @param intercept the intercept's place, or -1
 */
public record Regressors(List<Variable> all, int breaking, int own, int[] written, int intercept) {

  /**
   * Sorts the panel's regressors by role. An intercept breaks unless it is shared.
   *
   * @param breaking names of columns or of the formula's terms; null for all
   * @param shared the same; null for none
   */
  public static Regressors of(
      Panel panel, Effects effects, List<String> breaking, List<String> shared) {
    List<Variable> written = new ArrayList<>(panel.regressors());
    boolean hasIntercept = effects == Effects.NONE && panel.intercept();
    if (hasIntercept) {
      written.add(0, Variable.intercept(panel.periodCount(), panel.unitCount()));
    }
    if (written.isEmpty()) {
      throw new PanelException(
          "The formula has no regressor. Add one, or write `"
              + panel.outcome().name()
              + " ~ 1` with effects = \"none\" for breaks in the mean.");
    }
    List<Variable> common = named("shared", shared, written);
    List<Variable> free = breaking == null ? written : named("breaking", breaking, written);
    for (Variable variable : common) {
      if (breaking != null && free.contains(variable)) {
        throw new PanelException(
            "`"
                + variable.name()
                + "` is in both `breaking` and `shared`. Keep it in one of them.");
      }
    }
    Variable constant = hasIntercept ? written.get(0) : null;
    List<Variable> all = new ArrayList<>(written);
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

  private static List<Variable> named(String argument, List<String> names, List<Variable> among) {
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

  private static boolean matches(Variable variable, String name) {
    return variable.name().equals(name) || variable.term().source().equals(name);
  }

  public int size() {
    return all.size();
  }

  public String name(int index) {
    return all.get(index).name();
  }
}
