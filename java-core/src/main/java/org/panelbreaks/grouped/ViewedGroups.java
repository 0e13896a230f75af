package org.panelbreaks.grouped;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.panelbreaks.clustering.UnitGroups;
import org.panelbreaks.common.GroupScans;
import org.panelbreaks.common.ScanReport;
import org.panelbreaks.common.ViewBreaks;
import org.panelbreaks.data.Kept;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitSource;
import org.panelbreaks.data.UsableRows;
import org.panelbreaks.inference.Detail;
import org.panelbreaks.inference.Fit;
import org.panelbreaks.inference.Tables;
import org.panelbreaks.numerics.Indices;
import org.panelbreaks.numerics.Run;
import org.panelbreaks.panel.Attempt;
import org.panelbreaks.panel.PanelException;
import org.panelbreaks.search.Partition;
import org.panelbreaks.views.Transform;
import org.panelbreaks.views.View;
import org.panelbreaks.views.ViewData;
import org.panelbreaks.views.ViewFits;

/**
 * The steps of one call of {@link GroupedBreaks} in a view. Each group is a panel of its own, which
 * is dated and fitted as common breaks are, with the cross-section means of the whole panel. Units
 * choose their groups by the {@link Mixture}, with the view's own loadings taken out.
 */
final class ViewedGroups {
  /** A start only has to lean the right way, and the papers' groups have at most three regimes. */
  private static final int MOST_BLOCKS = 4;

  /** A start's block has this many periods for each slope, so that one unit can fit it. */
  private static final int PERIODS_PER_SLOPE = 3;

  private final Fit.Builder fit;
  private final UnitSource source;
  private final ViewBreaks procedure;
  private final GroupSettings settings;
  private final Run run;
  private final View view;
  private final ViewData data;
  private final ViewFits whole;
  private final Kept<int[]> usable;
  private final int smallest;

  ViewedGroups(
      Fit.Builder fit, UnitSource source, ViewBreaks procedure, GroupSettings settings, Run run) {
    this.fit = fit;
    this.source = source;
    this.procedure = procedure;
    this.settings = settings;
    this.run = run;
    String inView = "With `transform`, `shifting`, `averages`, `known_factors` or `trend`, ";
    if (procedure.settings().shared() != null) {
      throw new PanelException(inView + "each group is fitted by itself. Drop `shared`, or those.");
    }
    if (settings.rule() == CountRule.CLASSIFICATION) {
      throw new PanelException(
          inView + "the mixture finds the groups. Drop `criterion`, or those.");
    }
    view = procedure.request().view();
    whole = procedure.prepare(source, List.of(view), run);
    data = whole.data();
    UsableRows rows = data.differences();
    usable = tile -> Indices.where(tile.lanes(), lane -> rows.of(tile).equationsOf(lane) > 0);
    smallest =
        GroupSettings.smallestGroup(
            data.regressors().own(), data.instruments().size(), data.effects());
  }

  void write(Detail detail) {
    if (!source.schema().hasKnownGroups()) {
      withUnknown(detail);
      return;
    }
    Schema.Keys keys = source.schema().keys();
    UnitGroups members = Memberships.known(source, usable, run).required();
    List<ScanReport> groups =
        Attempt.all(members.count(), g -> scan(source, members, g, keys.describeGroup(g)))
            .required();
    fit.describe("The groups are those of `" + keys.group() + "`.");
    int[] labels = Indices.where(members.count(), any -> true);
    HeldView held = detail == Detail.FULL ? held(members.merged(source, run)) : null;
    report(groups, new MixtureSearch.Assigned(members, null), labels, held, detail);
  }

  /** The efficient view of the same model; null where that would be too slow. */
  private HeldView held(UnitGroups everyone) {
    List<Transform> efficient = List.of(Transform.EFFICIENT);
    ViewData levels =
        data.rows().needs().differenced()
            ? ViewData.of(
                source, data.effects(), data.regressors(), procedure.request(), efficient, run)
            : data;
    long seed = procedure.settings().seed();
    return HeldView.isAffordable(levels)
        ? new HeldView(source, levels, everyone, settings.room(smallest), seed, run)
        : null;
  }

  private void withUnknown(Detail detail) {
    UsableRows rows = data.differences();
    UnitGroups everyone =
        UnitGroups.of(
            source,
            1,
            tile ->
                IntStream.range(0, tile.lanes())
                    .map(lane -> rows.of(tile).equationsOf(lane) > 0 ? 0 : -1)
                    .toArray(),
            run);
    int[] counts = settings.candidates(settings.count(0), everyone.units(), smallest).required();
    HeldView held = held(everyone);
    if (held == null) {
      throw new PanelException(
          "The search for groups in a view is too slow for period effects over "
              + data.periods()
              + " periods with gaps or weights. Use effects = \"unit\" with `averages`, or give a column of `groups`.");
    }
    run.begin("Searching for groups", counts.length);
    Partition pooled = inPanel(scan(source, everyone, 0, "the panel").required());
    Tried tried = search(held, pooled, counts, List.of(pooled));
    if (view.shifting()) {
      // Likelihoods compare only under the same shifts, so all groups get those of the best ones.
      List<Partition> shifts = new ArrayList<>(MixtureSearch.best(tried.options()).at().dates());
      shifts.add(pooled);
      tried =
          SlopeHomogeneity.union(shifts).equals(pooled)
              ? tried
              : search(held, pooled, counts, shifts);
    }
    run.begin("Fitting the groups", 0);
    Attempt<List<ScanReport>> groups = null;
    for (MixtureSearch.Option option : MixtureSearch.ranked(tried.options())) {
      MixtureSearch.Assigned assigned = tried.search().assign(option);
      groups =
          Attempt.all(
              option.groups(),
              g -> scan(source, assigned.members(), g, "one of " + option.groups() + " groups"));
      if (!groups.isRefused()) {
        for (MixtureSearch.Option other : tried.options()) {
          fit.add(
              new Tables.GroupChoice(
                  other.groups(), other.ssr(), other.criterion(), other == option, Tables.NONE));
        }
        settings.addTo(fit, procedure.settings(), true);
        settings.addCount(fit, option.groups(), counts.length, smallest);
        MembershipRows members =
            report(groups.value(), assigned, assigned.members().ranks(), held, detail);
        fit.notes(
            Memberships.doubts(
                members, source, option.at().reached(), smallest, settings.starts(), "", run));
        return;
      }
      fit.note(Memberships.unfitted(option.groups(), groups));
    }
    groups.required();
  }

  private record Tried(MixtureSearch search, List<MixtureSearch.Option> options) {}

  private Tried search(HeldView held, Partition pooled, int[] counts, List<Partition> shifts) {
    MixtureSearch.Dater dater =
        (members, g) -> scan(held.source(), members, g, "").then(own -> Attempt.of(inPanel(own)));
    MixtureSearch search = new MixtureSearch(shifting(held, shifts), pooled, dater, smallest);
    int periods = held.data().periods();
    int blocks =
        Math.min(MOST_BLOCKS, periods / (PERIODS_PER_SLOPE * data.regressors().breaking()));
    List<Partition> starts = new ArrayList<>(List.of(held.data().none()));
    if (procedure.settings().fixedBreaks() != 0 && procedure.settings().maxBreaks() > 0) {
      starts.add(Partition.evenly(periods, Math.max(1, blocks - 1)));
    }
    long seed = procedure.settings().seed();
    return new Tried(search, search.tryEach(counts, c -> null, starts, settings.starts(), seed));
  }

  /** In a shifting view, every unit's effects shift at all of these dates of the panel's. */
  private HeldView shifting(HeldView held, List<Partition> dates) {
    UsableRows rows = held.data().rows();
    int[] shifts =
        IntStream.of(SlopeHomogeneity.union(dates).dates())
            .map(rows::modelPeriod)
            .filter(t -> t > 0)
            .toArray();
    return view.shifting() ? held.shiftingAt(Partition.of(rows.periods(), shifts)) : held;
  }

  private Partition inPanel(ScanReport group) {
    return MixtureSearch.inPanel(group.dates(), data.rows(), source.schema());
  }

  /** Dates and fits one group of the panel, or of a sample of it. */
  private Attempt<ScanReport> scan(UnitSource among, UnitGroups members, int group, String name) {
    ViewFits fits = whole;
    if (among != source || members.count() > 1) {
      UnitSource own = among.subset(tile -> members.lanes(tile, group), run);
      fits = new ViewFits(own, HeldView.over(data, own, run), run.quiet());
      if (!fits.at(view, data.none()).isIdentified()) {
        return Attempt.refused(
            "There is too little data or variation in "
                + name
                + " to estimate every slope. Use fewer groups or regressors.");
      }
    }
    return Attempt.of(procedure.scan(fits, List.of(view), data.rows()));
  }

  /** With {@code labels}, each group's number in the tables, less one. */
  private MembershipRows report(
      List<ScanReport> groups,
      MixtureSearch.Assigned assigned,
      int[] labels,
      HeldView held,
      Detail detail) {
    UnitGroups members = assigned.members();
    ScanReport[] ordered = new ScanReport[labels.length];
    for (int g = 0; g < labels.length; g++) {
      ordered[labels[g]] = groups.get(g);
    }
    Kept<int[]> places = tile -> Indices.map(members.of(tile), g -> g < 0 ? -1 : labels[g]);
    GroupScans.addTo(fit, List.of(ordered), whole, places, detail);
    MembershipRows rows =
        new MembershipRows(members, labels, assigned.probabilities(), Tables.NONE);
    fit.table(Tables.Membership.class, MembershipRows.table(source, List.of(rows), run));
    if (detail == Detail.FULL && held != null) {
      List<Partition> dates = groups.stream().map(this::inPanel).toList();
      SlopeHomogeneity.addTo(fit, shifting(held, dates), members, dates, labels);
    }
    return rows;
  }
}
