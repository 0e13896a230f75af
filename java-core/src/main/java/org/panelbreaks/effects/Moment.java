package org.panelbreaks.effects;

import java.util.List;
import java.util.function.Function;
import org.panelbreaks.effects.UnitValues.Dot;

/** A sum of products with mean zero. There is one product, unless moments are collapsed. */
record Moment(List<Product> products) {
  /** An instrument times an equation's residual. */
  record Product(UnitValues instrument, Equation equation) {}

  static Moment of(UnitValues instrument, Equation equation) {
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

  /** Each unit's moment, with these values in place of each equation's residual. */
  Dot with(Function<Equation, UnitValues> residual) {
    return Dot.over(products, Product::instrument, product -> residual.apply(product.equation()));
  }
}
