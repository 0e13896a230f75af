package org.panelbreaks.gateway;

import com.google.gson.JsonObject;
import java.util.Objects;
import org.panelbreaks.numerics.Run;

/** What each {@code op} of a request does. */
final class Operations {
  /** The jar's version; a build that is not yet a jar has none. */
  static final String VERSION =
      Objects.requireNonNullElse(Operations.class.getPackage().getImplementationVersion(), "dev");

  private Operations() {}

  /** The request's result, whose slices point into the reply. */
  static JsonObject answer(Request request, Reply reply, Run run) {
    return switch (request.op()) {
      case "version" -> Json.object("version", VERSION);
      case "calendar" -> new CalendarOperation(request).answer(run);
      case "gather" -> RemoteOperations.gather(request, run);
      case "levels" -> RemoteOperations.levels(request, run);
      case "simulate_panel" -> SimulationPanel.answer(request, reply);
      case "monte_carlo" -> SimulationStudy.answer(request, reply, run);
      case "monte_carlo_plan" -> SimulationStudy.plan(request);
      case "monte_carlo_part" -> SimulationStudy.part(request, run);
      case "break_table" -> PaperOperations.breakTable(request);
      case "bare_table" -> PaperOperations.bareTable(request);
      case "long_run" -> PaperOperations.longRun(request, reply, run);
      default -> FitOperation.answer(request, reply, run);
    };
  }
}
