package org.panelbreaks.inference;

/** How a model with instruments weights its moments. */
public enum Weighting {
  /** By the inverse of the instruments' cross-products. */
  TWO_STAGE("2sls"),
  /** Two-step GMM: by the inverse of the moments' variance. */
  EFFICIENT("efficient"),
  /** Equally, so that the result depends on the instruments' units. */
  IDENTITY("identity");

  private final String spelling;

  Weighting(String spelling) {
    this.spelling = spelling;
  }

  @Override
  public String toString() {
    return spelling;
  }
}
