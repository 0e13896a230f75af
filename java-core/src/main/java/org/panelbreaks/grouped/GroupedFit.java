package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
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
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewData;

/** The steps of one call of {@link GroupedBreaks}. */
final class GroupedFit {
  private final Fit.Builder fit;
  private final Model model;
  private final GroupSettings settings;
  private final Run run;
  private final Detail detail;
  private Optional<HeldView> held;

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
      CrossProducts sums = Memberships.sumsOf(model, members, g, run);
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
    int[] labels = IntStream.range(0, members.count()).toArray();
    addMembers(members, labels, null);
    addHomogeneity(members, groups, labels);
  }

  /** The units for the efficient view, or null where that would be too slow. */
  private HeldView held(UnitGroups members) {
    if (held == null) {
      ViewData data = HeldView.levels(model, 0, model.source().schema().periodCount(), run);
      long room = settings.room(GroupSettings.smallestGroup(model.equations()));
      UnitGroups everyone = members.merged(model.source(), run);
      held =
          Optional.of(data)
              .filter(HeldView::isAffordable)
              .map(
                  own ->
                      new HeldView(
                          model.source(), own, everyone, room, model.settings().seed(), run));
    }
    return held.orElse(null);
  }

  private void addHomogeneity(UnitGroups members, List<Dating> groups, int[] labels) {
    if (detail == Detail.FULL && held(members) != null) {
      SlopeHomogeneity.addTo(
          fit, held(members), members, groups.stream().map(this::inPanel).toList(), labels);
    }
  }

  private Partition inPanel(Dating dating) {
    return MixtureSearch.inPanel(dating.dates(), model.equations().rows(), model.source().schema());
  }

  private MembershipRows addMembers(
      UnitGroups members, int[] labels, Kept<double[]> probabilities) {
    MembershipRows rows = new MembershipRows(members, labels, probabilities, NONE);
    fit.table(Tables.Membership.class, MembershipRows.table(model.source(), List.of(rows), run));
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
    boolean wanted = settings.wantsMixture(model.settings());
    HeldView view = wanted ? held(loss.everyone()) : null;
    boolean mixed =
        view != null
            && tried.stream()
                .flatMap(outcome -> outcome.groups().stream())
                .map(this::inPanel)
                .allMatch(view::affords);
    Choice chosen = mixed ? byMixture(view, tried, smallest) : byClassification(tried, loss);
    if (wanted && !mixed) {
      fit.note(Memberships.WITHOUT_MIXTURE);
    }
    UnitGroups members = chosen.members();
    settings.addTo(fit, model.settings(), mixed);
    settings.addCount(fit, members.count(), counts.length, smallest);
    run.begin("Fitting the groups", 0);
    new PooledReport(fit, model, true, run, detail)
        .add(Arrays.stream(members.largestFirst()).mapToObj(chosen.groups()::get).toList());
    MembershipRows rows = addMembers(members, members.ranks(), chosen.probabilities());
    addHomogeneity(members, chosen.groups(), members.ranks());
    fit.notes(
        Memberships.doubts(
            rows, model.source(), chosen.reached(), smallest, settings.starts(), "", run));
    if (!chosen.settled()) {
      fit.note(
          Note.doubt(
              "The search cycles: some units keep changing group as the breaks are dated anew."
                  + " This is the round with the least sum of squares. Fixing `n_breaks` or using"
                  + " fewer groups may settle it."));
    }
  }

  /** The grouping that is reported. The probabilities are null for one group. */
  private record Choice(
      UnitGroups members,
      List<Dating> groups,
      Kept<double[]> probabilities,
      int reached,
      boolean settled) {}

  private Choice byClassification(List<Outcome> tried, SquaredResiduals loss) {
    List<Classification> fits = tried.stream().map(Outcome::fit).toList();
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    addChoices(tried, criterion::value, criterion.best());
    Outcome chosen = tried.get(criterion.best());
    Classification best = chosen.fit();
    double variance = criterion.designEffect() * best.ssr() / loss.count();
    return new Choice(
        best.members(),
        chosen.groups(),
        best.probabilities(loss.tiles(), variance),
        best.reached(),
        chosen.settled());
  }

  private void addChoices(List<Outcome> tried, IntToDoubleFunction criterion, int best) {
    for (int c = 0; c < tried.size(); c++) {
      Classification own = tried.get(c).fit();
      double ssr = own.ssr() / model.equations().weightScale();
      fit.add(
          new Tables.GroupChoice(own.groups(), ssr, criterion.applyAsDouble(c), c == best, NONE));
    }
  }

  /** Goes on from each least-squares grouping. A sample's groups keep the whole panel's dates. */
  private Choice byMixture(HeldView view, List<Outcome> tried, int smallest) {
    run.begin("Comparing numbers of groups", tried.size());
    Dating pooled =
        tried.get(0).fit().groups() == 1
            ? tried.get(0).groups().get(0)
            : Dating.of(model, model.sums(), run.quiet(), detail);
    MixtureSearch.Dater dater =
        (members, g) -> dating(members, g).then(own -> Attempt.of(inPanel(own)));
    MixtureSearch search =
        new MixtureSearch(view, inPanel(pooled), view.isWhole() ? dater : null, smallest);
    List<MixtureSearch.Option> options =
        search.tryEach(
            tried.stream().mapToInt(outcome -> outcome.fit().groups()).toArray(),
            c ->
                new MixtureSearch.Start(
                    view.held(tried.get(c).fit().members()),
                    tried.get(c).groups().stream().map(this::inPanel).toList(),
                    tried.get(c).fit().reached()),
            List.of(view.data().none()),
            settings.starts(),
            model.settings().seed());
    Attempt<Choice> chosen = null;
    for (MixtureSearch.Option option : MixtureSearch.ranked(options)) {
      MixtureSearch.Assigned assigned = search.assign(option);
      UnitGroups members = assigned.members();
      Outcome first = tried.get(options.indexOf(option));
      chosen =
          (members.isSameAs(first.fit().members())
                  ? Attempt.of(first.groups())
                  : Attempt.all(members.count(), g -> dating(members, g))
                      .unless(GroupedFit::unidentified))
              .then(
                  groups ->
                      Attempt.of(
                          new Choice(
                              members,
                              groups,
                              assigned.probabilities(),
                              option.at().reached(),
                              true)));
      if (!chosen.isRefused()) {
        addChoices(tried, c -> options.get(c).criterion(), options.indexOf(option));
        break;
      }
      fit.note(Memberships.unfitted(option.groups(), chosen));
    }
    return chosen.required();
  }

  private Attempt<Dating> dating(UnitGroups members, int group) {
    return Dating.attempt(
        model, Memberships.sumsOf(model, members, group, run), run.quiet(), detail);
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
              .unless(ended -> unidentified(ended.groups()));
      if (outcome.isRefused() && !tried.isEmpty()) {
        fit.note(Memberships.unfitted(groups, outcome));
      } else {
        tried.add(outcome.required());
      }
    }
    return tried;
  }

  private static Optional<String> unidentified(List<Dating> datings) {
    int groups = datings.size();
    String where = groups > 1 ? " in one of " + groups + " groups" : "";
    return datings.stream()
        .flatMap(group -> PooledReport.obstacleToOwnSlopes(group, where).stream())
        .findFirst();
  }
}
