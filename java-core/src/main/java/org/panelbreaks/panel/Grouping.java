package org.panelbreaks.panel;

/**
 * A label for each unit: its cluster, or its known group.
 *
 * @param ofUnit each unit's index in {@code labels}, or -1 where it has none
 */
public record Grouping(Labels labels, int[] ofUnit) {}
