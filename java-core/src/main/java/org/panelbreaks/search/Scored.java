package org.panelbreaks.search;

/** Dates with their loss. */
public record Scored(Partition partition, double loss) {}
