package org.panelbreaks.simulation;

import org.panelbreaks.inference.Tables;

/**
 * One figure of a study.
 *
 * @param group the true group that it concerns, from 1, or {@link Tables#NONE}
 * @param summary how the replications' values become the figure
 */
public record Metric(String name, int group, Summary summary) {}
