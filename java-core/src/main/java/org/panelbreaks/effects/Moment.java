package org.panelbreaks.effects;

import java.util.List;

/** A sum of products with mean zero. There is one product, unless moments are collapsed. */
record Moment(List<Product> products) {
  /** An instrument times an equation's residual. */
  record Product(MomentInstrument instrument, Equation equation) {}

  static Moment of(MomentInstrument instrument, Equation equation) {
    return new Moment(List.of(new Product(instrument, equation)));
  }

  /** The equations that these moments use, in order of first use. */
  static List<Equation> equations(List<Moment> moments) {
    return moments.stream()
        .flatMap(moment -> moment.products().stream())
        .map(Product::equation)
        .distinct()
        .toList();
  }
}
