package org.panelbreaks.find;

import java.util.List;
import org.panelbreaks.common.BreakSettings;
import org.panelbreaks.common.CommonBreaks;
import org.panelbreaks.common.ScanReport;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.StoredLags;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Signature;
import org.panelbreaks.inference.Signature.Input;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewRequest;

/**
 * Finds out whether the slopes changed, when, and in what way. It scans the efficient, within and
 * differenced views, with fixed and with shifting unit effects, pays for all of them in one p-value
 * from sign flips, and reports the view in which the break stands out most.
 *
 * <pre>{@code
 * Fit fit = FindBreaks.withDefaults().fit(panel);
 * }</pre>
 */
public final class FindBreaks implements SourceEstimator {
  /** What it takes and gives. */
  public static final Signature SIGNATURE =
      Signature.of("find_breaks", "Breaks in the slopes, sought in several views")
          .takes(
              "effects",
              "breaking",
              "n_breaks",
              "keep_dates",
              "max_breaks",
              "min_length",
              "alpha",
              "conf_level",
              "vcov",
              "seed",
              "draws")
          .takes(ViewRequest.ARGUMENTS)
          .takes(Input.INSTRUMENTS, Input.WEIGHTS, Input.CLUSTER, Input.KNOWN_FACTORS)
          .gives(CommonBreaks.SIGNATURE.tables())
          .gives(List.of(Tables.ViewJump.class))
          .refuses(Input.KNOWN_GROUPS, "Use grouped_breaks.");

  /** The customary level. */
  private static final double ALPHA = 0.05;

  /** The first finds most breaks on most panels, and is reported where nothing breaks. */
  private static final List<View> VIEWS =
      List.of(
          new View(Transform.EFFICIENT, false),
          new View(Transform.EFFICIENT, true),
          new View(Transform.WITHIN, false),
          new View(Transform.WITHIN, true),
          new View(Transform.DIFFERENCE, false));

  private final Options options;
  private final ViewBreaks procedure;

  private FindBreaks(Options options) {
    this.options = options;
    BreakSettings settings = BreakSettings.read(SIGNATURE, options);
    if (!settings.effects().differenced()) {
      throw options.refusal("effects", "\"twoway\" or \"unit\" (common_breaks takes the others)");
    }
    procedure = ViewBreaks.read(settings, options);
  }

  public static FindBreaks withDefaults() {
    return new FindBreaks(Options.none().with("alpha", ALPHA));
  }

  /** This procedure with arguments under the names that R and Python users write. */
  public FindBreaks with(Options changes) {
    return new FindBreaks(options.with(changes));
  }

  @Override
  public Fit fit(UnitSource given, Run run, Detail detail) {
    UnitSource source = StoredLags.marked(given, run);
    SIGNATURE.check(source.schema());
    Fit.Builder fit = Fit.of(SIGNATURE);
    List<View> views = views(source.schema(), fit);
    ScanReport report = procedure.fit(fit, source, views, run, detail);
    if (detail == Detail.FULL) {
      report.addComparison(fit, views);
    }
    return fit.build();
  }

  /** The views that the arguments leave. A lagged outcome stays in differences unless told. */
  private List<View> views(Schema schema, Fit.Builder fit) {
    Transform transform = procedure.request().transform();
    Boolean shifting = procedure.request().shifting();
    if (transform == null
        && schema.modelFields().stream().anyMatch(field -> field.term().isLaggedOutcome())) {
      transform = Transform.DIFFERENCE;
      fit.note(
          Note.info("The model has a lag of the outcome, so only first differences were scanned."));
    }
    List<View> views =
        transform == null ? VIEWS : List.of(new View(transform, false), new View(transform, true));
    return views.stream().filter(view -> shifting == null || view.shifting() == shifting).toList();
  }
}
