package org.panelbreaks.grouped;

/** The rule for the number of groups, and for each unit's probability. */
public enum CountRule {
  /** The {@link Mixture}'s likelihood, in which each unit has its own variance. */
  MIXTURE,
  /**
   * The {@link GroupCriterion}, which has one variance and charges for naming each unit's group.
   */
  CLASSIFICATION
}
