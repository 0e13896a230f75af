package org.panelbreaks.views;

import org.panelbreaks.data.Schema;
import org.panelbreaks.moments.Effects;
import org.panelbreaks.panel.Options;
import org.panelbreaks.panel.PanelException;

/**
 * The arguments that choose a view.
 *
 * @param transform null where it was not given; {@code shifting} likewise
 */
public record ViewRequest(Transform transform, Boolean shifting, boolean averages, boolean trend) {
  /** Their names. Known factors travel with the data. */
  public static final String[] ARGUMENTS = {"transform", "shifting", "averages", "trend"};

  /** Reads them, and refuses a way to remove unit effects where the model has none. */
  public static ViewRequest read(Options options, Effects effects) {
    ViewRequest request =
        new ViewRequest(
            options.choice("transform", Transform.class, null),
            options.has("shifting") ? options.flag("shifting", false) : null,
            options.flag("averages", false),
            options.flag("trend", false));
    View view = request.view();
    if (!effects.differenced() && (view.shifting() || view.transform() != Transform.DIFFERENCE)) {
      throw new PanelException(
          String.format(
              "`%s` concerns unit effects, and effects = \"%s\" has none. Drop it, or use effects ="
                  + " \"%s\".",
              view.shifting() ? "shifting" : "transform",
              Options.spelling(effects),
              effects.centred() ? "twoway" : "unit"));
    }
    return request;
  }

  /** The one view that they name, with differences and fixed effects by default. */
  public View view() {
    return new View(
        transform == null ? Transform.DIFFERENCE : transform, Boolean.TRUE.equals(shifting));
  }

  /** Whether they ask for more than plain first differences of this model. */
  public boolean isView(Schema schema) {
    return view().transform() != Transform.DIFFERENCE
        || view().shifting()
        || averages
        || trend
        || !schema.knownFactors().isEmpty();
  }
}
