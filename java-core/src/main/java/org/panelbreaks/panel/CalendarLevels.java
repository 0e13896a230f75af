package org.panelbreaks.panel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads an ordered factor: by its values where they are times, and else by its levels' order. */
final class CalendarLevels {
  private CalendarLevels() {}

  static CalendarReading read(String name, List<String> texts, List<String> levels) {
    Map<String, Integer> places = new HashMap<>();
    levels.forEach(level -> places.putIfAbsent(level, places.size() + 1));
    CalendarReading byLevel =
        CalendarReading.ofNumbers(
            texts.stream().mapToDouble(text -> places.getOrDefault(text, 0)).toArray(),
            Note.info("`" + name + "` was read in the order of its levels."));
    String stranger = texts.stream().filter(t -> !places.containsKey(t)).findFirst().orElse(null);
    CalendarReading byValue;
    try {
      byValue = CalendarParser.read(name, texts);
    } catch (PanelException noTime) {
      if (stranger == null) {
        return byLevel;
      }
      throw new PanelException(
          String.format(
              "`%s` has the value \"%s\", which is not among the ordered levels that give its"
                  + " periods. Use one of them, or fit again with that level.",
              name, stranger));
    }
    int[] order = byLevel.order();
    if (stranger != null
        || byValue.isDated()
        || byValue.holdsYears()
        || Arrays.equals(order, byValue.order())
        || isAlphabetical(texts, order)) {
      return byValue;
    }
    double[] values = byValue.numbers();
    int k =
        IntStream.range(1, order.length)
            .filter(rank -> values[order[rank]] <= values[order[rank - 1]])
            .findFirst()
            .orElseThrow();
    throw new PanelException(
        String.format(
            "`%s` is ambiguous: its levels put \"%s\" before \"%s\", and its values put it after."
                + " Convert it to numbers that rise with time.",
            name, texts.get(order[k - 1]), texts.get(order[k])));
  }

  /** Hosts sort levels so unless told otherwise, so this order says nothing of time. */
  private static boolean isAlphabetical(List<String> texts, int[] order) {
    List<String> inOrder = IntStream.of(order).mapToObj(texts::get).toList();
    return inOrder.equals(inOrder.stream().sorted(Comparator.naturalOrder()).toList());
  }
}
