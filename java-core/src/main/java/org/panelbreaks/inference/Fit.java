package org.panelbreaks.inference;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.panelbreaks.panel.Note;
import org.panelbreaks.panel.Options;

/** An estimator's result: tables of {@link Tables} rows, with what is needed to use them. */
public final class Fit {
  private final Signature signature;
  private final Map<Class<?>, List<? extends Record>> tables;
  private final double[][] vcov;
  private final double[] df;
  private final Map<String, Object> glance;
  private final Map<String, Object> settings;
  private final List<String> description;
  private final List<Note> notes;
  private final List<String> instruments;
  private final String verdict;
  private Predictions predictions;
  private Predictor predictor;

  private Fit(Builder builder) {
    signature = builder.signature;
    tables = new LinkedHashMap<>();
    builder.tables.forEach((type, rows) -> tables.put(type, List.copyOf(rows)));
    tables.putAll(builder.wholeTables);
    vcov = builder.vcov;
    df = builder.df;
    glance = Collections.unmodifiableMap(new LinkedHashMap<>(builder.glance));
    settings = Collections.unmodifiableMap(new LinkedHashMap<>(builder.settings));
    description = List.copyOf(builder.description);
    notes = builder.notes.stream().distinct().toList();
    instruments = List.copyOf(builder.instruments);
    verdict = builder.verdict;
    predictions = builder.predictions;
    predictor = builder.predictor;
  }

  /** Starts a fit of the estimator with this signature. */
  public static Builder of(Signature signature) {
    return new Builder(signature);
  }

  /** Starts a fit of an estimator that is not in the catalogue. */
  public static Builder of(String estimator) {
    return of(Signature.of(estimator, estimator));
  }

  /** Starts from all of this fit, with the sentences and notes that pass a test. */
  Builder revised(Predicate<String> stays) {
    Builder copy =
        new Builder(signature).covariance(vcov, df).verdict(verdict).predictor(predictor);
    copy.predictions = predictions;
    copy.wholeTables.putAll(tables);
    copy.glance.putAll(glance);
    copy.settings.putAll(settings);
    copy.instruments = instruments;
    description.stream().filter(stays).forEach(copy::describe);
    return copy.notes(notes.stream().filter(note -> stays.test(note.text())).toList());
  }

  public Signature signature() {
    return signature;
  }

  /** The function's name, such as {@code common_breaks}. */
  public String estimator() {
    return signature.name();
  }

  /** The table with rows of this type; empty where the estimator has none. */
  @SuppressWarnings("unchecked") // Each list holds rows of its key's type, and cannot change.
  public <R extends Record> List<R> table(Class<R> type) {
    return (List<R>) tables.getOrDefault(type, List.of());
  }

  public List<Tables.Estimate> estimates() {
    return table(Tables.Estimate.class);
  }

  public List<Tables.Break> breaks() {
    return table(Tables.Break.class);
  }

  public List<Tables.Test> tests() {
    return table(Tables.Test.class);
  }

  /** The covariance of two estimates, by their rows in {@link #estimates}. */
  public double vcov(int row, int column) {
    return vcov[row][column];
  }

  /** The degrees of freedom of an estimate's interval; infinite for the normal. */
  public double df(int row) {
    return df[row];
  }

  /** Counts and choices: rows, units, periods, groups, breaks, instruments, ssr, and others. */
  public Map<String, Object> glance() {
    return glance;
  }

  /** The arguments in force, with defaults filled in. */
  public Map<String, Object> settings() {
    return settings;
  }

  /** Sentences that open the summary: what was fitted, and how. */
  public List<String> description() {
    return description;
  }

  public List<Note> notes() {
    return notes;
  }

  /** The names of the instruments used. */
  public List<String> instruments() {
    return instruments;
  }

  /** The verdict of {@code effect_breaks}; otherwise null. */
  public String verdict() {
    return verdict;
  }

  /** May be null unless the fit has {@link Detail#FULL}. */
  public synchronized Predictor predictor() {
    if (predictions != null) {
      predictor = predictions.gather();
      predictions = null;
    }
    return predictor;
  }

  /** The predictor by tile; null once {@link #predictor} has brought it together. */
  public synchronized Predictions predictions() {
    return predictions;
  }

  /** Brings in all that is still with the tiles, so that the fit lets go of the data. */
  Fit gathered() {
    predictor();
    tables.values().forEach(List::size);
    return this;
  }

  /** Collects a fit's parts. */
  public static final class Builder {
    private final Signature signature;
    private final Map<Class<?>, List<Record>> tables = new LinkedHashMap<>();
    private final Map<Class<?>, List<? extends Record>> wholeTables = new LinkedHashMap<>();
    private final Map<String, Object> glance = new LinkedHashMap<>();
    private final Map<String, Object> settings = new LinkedHashMap<>();
    private final List<String> description = new ArrayList<>();
    private final List<Note> notes = new ArrayList<>();
    private List<String> instruments = List.of();
    private double[][] vcov = {};
    private double[] df = {};
    private String verdict;
    private Predictions predictions;
    private Predictor predictor;

    private Builder(Signature signature) {
      this.signature = signature;
    }

    /** Appends a row to the table of its type. */
    public Builder add(Record row) {
      tables.computeIfAbsent(row.getClass(), type -> new ArrayList<>()).add(row);
      return this;
    }

    /** Sets a whole table. The list is not copied, so it may make its rows as they are read. */
    public <R extends Record> Builder table(Class<R> type, List<R> rows) {
      wholeTables.put(type, rows instanceof UnitTable ? rows : Collections.unmodifiableList(rows));
      return this;
    }

    /** The estimates' covariance and each one's degrees of freedom, in the order of their rows. */
    public Builder covariance(double[][] matrix, double[] degrees) {
      vcov = matrix;
      df = degrees;
      return this;
    }

    /** The rows of a table so far. */
    <R extends Record> List<R> rows(Class<R> type) {
      List<? extends Record> rows =
          wholeTables.getOrDefault(type, tables.getOrDefault(type, List.of()));
      return rows.stream().map(type::cast).toList();
    }

    /** Leaves one estimate with no variance and no covariances. */
    void blankCovariance(int row) {
      for (int other = 0; other < vcov.length; other++) {
        vcov[row][other] = Double.NaN;
        vcov[other][row] = Double.NaN;
      }
    }

    /** The counts that every fit has. Rows, units and periods are those used. */
    public Builder counts(long rows, int units, int periods, int groups, int breaks) {
      return glance("rows", rows)
          .glance("units", units)
          .glance("periods", periods)
          .glance("groups", groups)
          .glance("breaks", breaks);
    }

    /** One entry of the one-row overview: a number, a boolean or text. */
    public Builder glance(String name, Object value) {
      glance.put(name, value);
      return this;
    }

    /** One argument in force: a number, a boolean, text, an enum constant or a list of names. */
    public Builder setting(String name, Object value) {
      settings.put(name, value instanceof Enum<?> constant ? Options.spelling(constant) : value);
      return this;
    }

    public Builder describe(String sentence) {
      description.add(sentence);
      return this;
    }

    public Builder note(Note note) {
      notes.add(note);
      return this;
    }

    public Builder notes(List<Note> more) {
      notes.addAll(more);
      return this;
    }

    public Builder instruments(List<String> names) {
      instruments = names;
      return glance("instruments", names.size());
    }

    public Builder verdict(String value) {
      verdict = value;
      return this;
    }

    public Builder predictor(Predictor value) {
      predictor = value;
      return this;
    }

    public Builder predictions(Predictions value) {
      predictions = value;
      return this;
    }

    public Fit build() {
      return new Fit(this);
    }
  }
}
