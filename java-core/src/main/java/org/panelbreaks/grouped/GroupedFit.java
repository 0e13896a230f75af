package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.Dating;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.PooledReport;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.grouped.Alternation.Outcome;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;

/** The steps of one call of {@link GroupedBreaks}. */
final class GroupedFit {
  private final Fit.Builder fit;
  private final Model model;
  private final GroupSettings settings;
  private final Run run;
  private final Detail detail;

  GroupedFit(Fit.Builder fit, Model model, GroupSettings settings, Run run, Detail detail) {
    this.fit = fit;
    this.model = model;
    this.settings = settings;
    this.run = run;
    this.detail = detail;
  }

  /** Dates each known group's breaks. */
  void withKnown() {
    Schema.Keys keys = model.source().schema().keys();
    UnitSet usable = model.sums().sample();
    UnitGroups members = Memberships.known(model.source(), usable::lanes, run).required();
    run.begin("Searching for breaks", members.count());
    List<Dating> groups = new ArrayList<>();
    for (int g = 0; g < members.count(); g++) {
      CrossProducts sums = model.sumsOf(Memberships.unitsOf(members, g, usable, run), run);
      if (sums.degreesOfFreedom(0, sums.periods()) <= model.equations().regressors().own()
          && model.equations().regressors().own() > 0) {
        throw new PanelException(
            keys.describeGroup(g)
                + " is too small to fit: it has "
                + Note.count(sums.sample().size(), "unit")
                + ", which "
                + (model.settings().effects().centred() ? "with its own period effects " : "")
                + "leaves no equation to spare. Drop it, or merge it with another group.");
      }
      groups.add(Dating.of(model, sums, run.quiet(), detail));
      run.step();
    }
    fit.describe("The groups are those of `" + keys.group() + "`.");
    new PooledReport(fit, model, true, run, detail).add(groups);
    addMembers(members, IntStream.range(0, members.count()).toArray(), null);
  }

  private MembershipRows.Part addMembers(
      UnitGroups members, int[] labels, Kept<double[]> probabilities) {
    MembershipRows.Part rows =
        MembershipRows.Part.of(model.source(), members, labels, probabilities, NONE, run);
    fit.table(Tables.Membership.class, new MembershipRows(List.of(rows)));
    return rows;
  }

  /** Finds the groups, and their number unless it is given. */
  void withUnknown() {
    boolean mayBreak = model.settings().fixedBreaks() != 0 && model.settings().maxBreaks() > 0;
    EquationRun equations = EquationRun.of(model.sums(), 0, model.sums().periods(), false);
    SquaredResiduals loss = new SquaredResiduals(model.source(), equations, mayBreak, run);
    int smallest = GroupSettings.smallestGroup(model.equations());
    int[] counts = settings.candidates(settings.count(0), loss.units(), smallest).required();
    List<Outcome> tried = tryEach(counts, loss, smallest);
    List<Classification> fits = tried.stream().map(Outcome::fit).toList();
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    for (int c = 0; c < fits.size(); c++) {
      double ssr = fits.get(c).ssr() / model.equations().weightScale();
      boolean best = c == criterion.best();
      fit.add(new Tables.GroupChoice(fits.get(c).groups(), ssr, criterion.value(c), best, NONE));
    }
    Outcome chosen = tried.get(criterion.best());
    fit.setting("starts", settings.starts()).setting("seed", model.settings().seed());
    if (settings.counts() == null) {
      fit.setting("max_groups", settings.most())
          .describe("The number of groups was chosen from 1 to " + counts.length + ".")
          .notes(Memberships.atEdge(chosen.fit().groups(), counts.length, settings, smallest, ""));
    }
    run.begin("Fitting the groups", 0);
    double variance = criterion.designEffect() * chosen.fit().ssr() / loss.count();
    report(chosen, chosen.fit().probabilities(loss.tiles(), variance), smallest);
  }

  /** The first number of groups must fit. A later one that does not is passed over, with a note. */
  private List<Outcome> tryEach(int[] counts, SquaredResiduals loss, int smallest) {
    GroupSearch search = new GroupSearch(loss, smallest, model.settings().seed());
    run.begin(
        "Searching for groups",
        Arrays.stream(counts).filter(g -> g > 1).count() * settings.starts());
    List<Outcome> tried = new ArrayList<>();
    for (int groups : counts) {
      GroupSearch.Found first = search.find(groups, settings.starts(), run);
      Attempt<Outcome> outcome =
          new Alternation(model, loss, first, run.quiet(), detail)
              .run()
              .unless(GroupedFit::unidentified);
      if (outcome.isRefused() && !tried.isEmpty()) {
        fit.note(Note.doubt(groups + " groups could not be fitted. " + outcome.obstacle()));
      } else {
        tried.add(outcome.required());
      }
    }
    return tried;
  }

  private static Optional<String> unidentified(Outcome outcome) {
    int groups = outcome.groups().size();
    String where = groups > 1 ? " in one of " + groups + " groups" : "";
    return outcome.groups().stream()
        .flatMap(group -> PooledReport.obstacleToOwnSlopes(group, where).stream())
        .findFirst();
  }

  private void report(Outcome outcome, Kept<double[]> probabilities, int smallest) {
    UnitGroups members = outcome.fit().members();
    new PooledReport(fit, model, true, run, detail)
        .add(Arrays.stream(members.largestFirst()).mapToObj(outcome.groups()::get).toList());
    MembershipRows.Part rows = addMembers(members, members.ranks(), probabilities);
    fit.notes(
        Memberships.doubts(outcome.fit(), rows.probabilities(), smallest, settings.starts(), ""));
    if (!outcome.settled()) {
      fit.note(
          Note.doubt(
              "The search cycles: some units keep changing group as the breaks are dated anew."
                  + " This is the round with the least sum of squares. Fixing `n_breaks` or using"
                  + " fewer groups may settle it."));
    }
  }
}
