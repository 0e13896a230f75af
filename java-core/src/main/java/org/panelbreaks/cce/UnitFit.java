package org.panelbreaks.cce;

import java.io.Serializable;

/**
 * One unit's regression at the chosen dates.
 *
 * @param weight the mean of its rows' weights
 * @param solution the controls' coefficients and then the slopes, with zero for a redundant one
 * @param slopes by coefficient; NaN where the unit's data do not identify it
 * @param rows by regime, those that took part
 * @param ssr exactly zero where the residuals are only rounding
 */
record UnitFit(
    int unit,
    int cluster,
    double weight,
    double[] solution,
    double[] slopes,
    int[] rows,
    double ssr)
    implements Serializable {}
