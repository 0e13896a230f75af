package org.panelbreaks.grouped;

import static org.panelbreaks.inference.Tables.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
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
import org.panelbreaks.moments.Equations;
import org.panelbreaks.moments.UnitSet;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.ViewData;

/** The steps of one call of {@link GroupedBreaks}. */
final class GroupedFit {
  /** With more, fitting every number of groups on all units takes longer than on the sample. */
  private static final int MOST_UNITS_FOR_ALL_COUNTS = 5 * GroupSearch.SCREENED_UNITS;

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
    SquaredResiduals loss = loss();
    int smallest = GroupSettings.smallestGroup(model.equations());
    int[] counts = settings.candidates(settings.count(0), loss.units(), smallest).required();
    boolean wanted = settings.wantsMixture(model.settings());
    HeldView view = wanted ? held(loss.everyone()) : null;
    boolean large = view != null && counts.length > 1 && loss.units() > MOST_UNITS_FOR_ALL_COUNTS;
    Choice chosen = large && !view.isWhole() ? bySample(view, counts, loss, smallest) : null;
    boolean mixed = true;
    if (chosen == null) {
      List<Outcome> tried = fitted(counts, tryEach(counts, loss, smallest, settings.starts()));
      mixed = view != null && affords(view, tried);
      chosen = mixed ? byMixture(view, tried, smallest).required() : byClassification(tried, loss);
    }
    chosen.rows().forEach(fit::add);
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

  private SquaredResiduals loss() {
    boolean mayBreak = model.settings().fixedBreaks() != 0 && model.settings().maxBreaks() > 0;
    EquationRun equations = EquationRun.of(model.sums(), 0, model.sums().periods(), false);
    return new SquaredResiduals(model.source(), equations, mayBreak, run);
  }

  private boolean affords(HeldView view, List<Outcome> tried) {
    return tried.stream()
        .flatMap(outcome -> outcome.groups().stream())
        .map(this::inPanel)
        .allMatch(view::affords);
  }

  /**
   * The criterion is the view's sample's in any case, so this tries each number there alone, and
   * fits the best one as if it had been given. Null where some number cannot be fitted that way.
   */
  private Choice bySample(HeldView view, int[] counts, SquaredResiduals loss, int smallest) {
    Equations equations = model.equations().over(view.source(), run);
    UnitSet units = UnitSet.usable(view.source(), equations.rows());
    Model small = new Model(model.settings(), CrossProducts.of(equations, units, run), List.of());
    GroupedFit sample = new GroupedFit(fit, small, settings, run, detail);
    SquaredResiduals own = sample.loss();
    List<Attempt<Outcome>> attempts =
        sample.tryEach(counts, own, smallest, MixtureSearch.fewer(settings.starts()));
    List<Outcome> tried = attempts.stream().flatMap(each -> each.optional().stream()).toList();
    if (tried.size() < counts.length || counts[0] > 1 || !affords(view, tried)) {
      return null;
    }
    MixtureSearch search =
        new MixtureSearch(view, inPanel(tried.get(0).groups().get(0)), null, smallest);
    List<MixtureSearch.Option> options = options(search, view, tried, members -> members);
    int best = options.indexOf(MixtureSearch.best(options));
    double scale = (double) loss.count() / own.count();
    List<Tables.GroupChoice> rows = rows(tried, scale, c -> options.get(c).criterion(), best);
    return tryEach(new int[] {counts[best]}, loss, smallest, settings.starts())
        .get(0)
        .optional()
        .map(List::of)
        .filter(whole -> affords(view, whole))
        .flatMap(whole -> byMixture(view, whole, smallest).optional())
        .map(whole -> whole.withRows(rows))
        .orElse(null);
  }

  /** The grouping that is reported. The probabilities are null for one group. */
  private record Choice(
      UnitGroups members,
      List<Dating> groups,
      Kept<double[]> probabilities,
      int reached,
      boolean settled,
      List<Tables.GroupChoice> rows) {
    Choice withRows(List<Tables.GroupChoice> others) {
      return new Choice(members, groups, probabilities, reached, settled, others);
    }
  }

  private Choice byClassification(List<Outcome> tried, SquaredResiduals loss) {
    List<Classification> fits = tried.stream().map(Outcome::fit).toList();
    GroupCriterion criterion = new GroupCriterion(loss, fits, model.settings().isPublished(), run);
    Outcome chosen = tried.get(criterion.best());
    Classification best = chosen.fit();
    double variance = criterion.designEffect() * best.ssr() / loss.count();
    return new Choice(
        best.members(),
        chosen.groups(),
        best.probabilities(loss.tiles(), variance),
        best.reached(),
        chosen.settled(),
        rows(tried, 1, criterion::value, criterion.best()));
  }

  /** The table of choices, with the sums of squares multiplied by a scale. */
  private List<Tables.GroupChoice> rows(
      List<Outcome> tried, double scale, IntToDoubleFunction criterion, int best) {
    List<Tables.GroupChoice> rows = new ArrayList<>();
    for (int c = 0; c < tried.size(); c++) {
      Classification own = tried.get(c).fit();
      double ssr = scale * own.ssr() / model.equations().weightScale();
      rows.add(
          new Tables.GroupChoice(own.groups(), ssr, criterion.applyAsDouble(c), c == best, NONE));
    }
    return rows;
  }

  private List<MixtureSearch.Option> options(
      MixtureSearch search, HeldView view, List<Outcome> tried, UnaryOperator<UnitGroups> held) {
    run.begin("Comparing numbers of groups", tried.size());
    return search.tryEach(
        tried.stream().mapToInt(outcome -> outcome.fit().groups()).toArray(),
        c ->
            new MixtureSearch.Start(
                held.apply(tried.get(c).fit().members()),
                tried.get(c).groups().stream().map(this::inPanel).toList(),
                tried.get(c).fit().reached()),
        List.of(view.data().none()),
        settings.starts(),
        model.settings().seed());
  }

  /** Goes on from each least-squares grouping. A sample's groups keep the whole panel's dates. */
  private Attempt<Choice> byMixture(HeldView view, List<Outcome> tried, int smallest) {
    Dating pooled =
        tried.get(0).fit().groups() == 1
            ? tried.get(0).groups().get(0)
            : Dating.of(model, model.sums(), run.quiet(), detail);
    MixtureSearch.Dater dater =
        (members, g) -> dating(members, g).then(own -> Attempt.of(inPanel(own)));
    MixtureSearch search =
        new MixtureSearch(view, inPanel(pooled), view.isWhole() ? dater : null, smallest);
    List<MixtureSearch.Option> options = options(search, view, tried, view::held);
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
                              true,
                              rows(
                                  tried,
                                  1,
                                  c -> options.get(c).criterion(),
                                  options.indexOf(option)))));
      if (!chosen.isRefused()) {
        break;
      }
      fit.note(Memberships.unfitted(option.groups(), chosen));
    }
    return chosen;
  }

  private Attempt<Dating> dating(UnitGroups members, int group) {
    return Dating.attempt(
        model, Memberships.sumsOf(model, members, group, run), run.quiet(), detail);
  }

  private List<Attempt<Outcome>> tryEach(
      int[] counts, SquaredResiduals loss, int smallest, int starts) {
    GroupSearch search = new GroupSearch(loss, smallest, model.settings().seed());
    run.begin("Searching for groups", Arrays.stream(counts).filter(g -> g > 1).count() * starts);
    List<Attempt<Outcome>> tried = new ArrayList<>();
    for (int groups : counts) {
      GroupSearch.Found first = search.find(groups, starts, run);
      tried.add(
          new Alternation(model, loss, first, run.quiet(), detail)
              .run()
              .unless(ended -> unidentified(ended.groups())));
      if (tried.get(0).isRefused()) {
        break;
      }
    }
    return tried;
  }

  /** The first number of groups must fit. A later one that does not is passed over, with a note. */
  private List<Outcome> fitted(int[] counts, List<Attempt<Outcome>> tried) {
    List<Outcome> outcomes = new ArrayList<>();
    for (int c = 0; c < tried.size(); c++) {
      if (c > 0 && tried.get(c).isRefused()) {
        fit.note(Memberships.unfitted(counts[c], tried.get(c)));
      } else {
        outcomes.add(tried.get(c).required());
      }
    }
    return outcomes;
  }

  private static Optional<String> unidentified(List<Dating> datings) {
    int groups = datings.size();
    String where = groups > 1 ? " in one of " + groups + " groups" : "";
    return datings.stream()
        .flatMap(group -> PooledReport.obstacleToOwnSlopes(group, where).stream())
        .findFirst();
  }
}
