package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.panelbreaks.clustering.GroupSearch;
import org.panelbreaks.common.Dating;
import org.panelbreaks.common.Model;
import org.panelbreaks.common.PooledReport;
import org.panelbreaks.grouped.Alternation.Outcome;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.moments.CrossProducts;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Grouping;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;

/** The steps of one call of {@link GroupedBreaks}. */
final class GroupedFit {
  private final Fit.Builder fit;
  private final Model model;
  private final GroupSettings settings;
  private final Run run;
  private final Detail detail;
  private final int[] units;

  private record Tried(Outcome outcome, int reached) {
    int groups() {
      return outcome.groups().size();
    }
  }

  GroupedFit(Fit.Builder fit, Model model, GroupSettings settings, Run run, Detail detail) {
    this.fit = fit;
    this.model = model;
    this.settings = settings;
    this.run = run;
    this.detail = detail;
    units = ListedUnits.unitsOf(model.sums().sample());
  }

  /** Dates each known group's breaks. */
  void withKnown(Grouping known) {
    int[] members = Memberships.known(known, units).required();
    run.begin("Searching for breaks", known.labels().size());
    List<Dating> groups = new ArrayList<>();
    for (int g = 0; g < known.labels().size(); g++) {
      CrossProducts sums =
          model.sumsOf(
              ListedUnits.setOf(model.source(), Memberships.unitsOf(members, g, units), run), run);
      if (sums.degreesOfFreedom(0, sums.periods()) <= model.equations().regressors().own()
          && model.equations().regressors().own() > 0) {
        throw new PanelException(
            known.labels().describe(g)
                + " is too small to fit: it has "
                + Note.count(sums.sample().size(), "unit")
                + ", which "
                + (model.settings().effects().centred() ? "with its own period effects " : "")
                + "leaves no equation to spare. Drop it, or merge it with another group.");
      }
      groups.add(Dating.of(model, sums, run.quiet(), detail));
      run.step();
    }
    fit.describe("The groups are those of `" + known.labels().name() + "`.");
    new PooledReport(fit, model, true, run, detail).add(groups);
    addMembers(fit, units, i -> members[i], Memberships.certain(units.length));
  }

  private static void addMembers(
      Fit.Builder fit, int[] units, IntUnaryOperator groupAt, double[] probabilities) {
    int[] groups = new int[units.length];
    Arrays.setAll(groups, i -> groupAt.applyAsInt(i) + 1);
    MembershipRows.Part rows = new MembershipRows.Part(units, groups, probabilities, NONE);
    fit.table(Tables.Membership.class, new MembershipRows(List.of(rows)));
  }

  /** Finds the groups, and their number unless it is given. */
  void withUnknown() {
    UnitRows rows = new UnitRows(model.sums(), units, 0, model.sums().periods(), false, run);
    int smallest = GroupSettings.smallestGroup(model.equations());
    boolean mayBreak = model.settings().fixedBreaks() != 0 && model.settings().maxBreaks() > 0;
    LeastSquaresLoss loss = LeastSquaresLoss.of(rows, mayBreak, run);
    GroupSearch<GroupRegressions> search =
        new GroupSearch<>(loss, smallest, model.settings().seed());
    int[] counts =
        settings
            .candidates(
                settings.counts() == null ? 0 : settings.counts()[0], units.length, smallest)
            .required();
    run.begin(
        "Searching for groups",
        Arrays.stream(counts).filter(g -> g > 1).count() * settings.starts());
    List<Tried> tried = new ArrayList<>();
    for (int groups : counts) {
      try {
        tried.add(attempt(search, groups));
      } catch (PanelException refusal) {
        if (tried.isEmpty()) {
          throw refusal;
        }
        fit.note(Note.doubt(groups + " groups could not be fitted. " + refusal.getMessage()));
      }
    }
    GroupCriterion criterion =
        new GroupCriterion(
            loss,
            tried.stream().map(each -> each.outcome().clustering()).toList(),
            model.settings().isPublished(),
            run);
    for (int c = 0; c < tried.size(); c++) {
      double ssr = tried.get(c).outcome().ssr() / model.equations().weightScale();
      boolean best = c == criterion.best();
      fit.add(new Tables.GroupChoice(tried.get(c).groups(), ssr, criterion.value(c), best, NONE));
    }
    Tried chosen = tried.get(criterion.best());
    fit.setting("starts", settings.starts()).setting("seed", model.settings().seed());
    if (settings.counts() == null) {
      fit.setting("max_groups", settings.most())
          .describe("The number of groups was chosen from 1 to " + counts.length + ".")
          .notes(Memberships.atEdge(chosen.groups(), counts.length, settings, smallest, ""));
    }
    run.begin("Fitting the groups", 0);
    report(chosen, criterion.designEffect(), smallest);
  }

  private Tried attempt(GroupSearch<GroupRegressions> search, int groups) {
    GroupSearch.Found first = search.find(groups, settings.starts(), run);
    Run quiet = run.quiet();
    Outcome outcome =
        new Alternation(model, search.clustering(groups, quiet), quiet, detail)
            .from(first.members());
    for (Dating group : outcome.groups()) {
      PooledReport.requireOwnSlopes(group, groups > 1 ? " in one of " + groups + " groups" : "");
    }
    return new Tried(outcome, first.reached());
  }

  private void report(Tried chosen, double designEffect, int smallest) {
    Outcome outcome = chosen.outcome();
    int[] members = outcome.members();
    int[] order = Memberships.largestFirst(members, chosen.groups());
    int[] ranks = Memberships.ranks(order);
    new PooledReport(fit, model, true, run, detail)
        .add(Arrays.stream(order).mapToObj(outcome.groups()::get).toList());
    double variance = designEffect * outcome.ssr() / outcome.clustering().fits().rows().count();
    double[] probabilities =
        Memberships.probabilities(outcome.clustering().costs(), members, variance, run);
    addMembers(fit, units, i -> ranks[members[i]], probabilities);
    int[] sizes = Memberships.sizes(members, chosen.groups());
    fit.notes(
        Memberships.doubts(
            sizes, probabilities, smallest, chosen.reached(), settings.starts(), ""));
    if (!outcome.settled()) {
      fit.note(
          Note.doubt(
              "The search cycles: some units keep changing group as the breaks are dated anew."
                  + " This is the round with the least sum of squares. Fixing `n_breaks` or using"
                  + " fewer groups may settle it."));
    }
  }
}
