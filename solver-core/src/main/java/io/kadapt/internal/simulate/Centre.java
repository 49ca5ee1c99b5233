package io.kadapt.internal.simulate;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.TableSet;
import io.kadapt.model.Term;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The central scenario of an uncertainty set. Each row, and each end of a parameter's range, has a
 * most room that the set can leave it. The centre leaves all of them the largest common share of
 * that, and is otherwise nearest to the middle of the ranges. So it lies in the relative interior,
 * whatever the units: at the middle of a box, and at the centroid of a simplex. Integer parameters
 * count as continuous, as they do in a mean. The centre of a table is its weighted mean, and an
 * ellipsoid has its own.
 */
public final class Centre {
  /** Measuring takes two LPs for each parameter. After this long, the box gives the rest. */
  private static final Duration MEASURING = Duration.ofSeconds(2);

  /** Σ sizes × columns ≤ most, where each column runs from 0 to 1 over its parameter's box. */
  private record Face(int[] columns, double[] sizes, double most) {
    void addTo(Milp milp) {
      for (int e = 0; e < columns.length; e++) {
        milp.addEntry(columns[e], sizes[e]);
      }
    }
  }

  private final ProblemScale scale;
  private final MilpSolver solver = Simulator.solver(Backend.AUTO);
  private final Stop measuring;
  private final int size;
  private final List<Face> faces = new ArrayList<>();
  private final Milp set;

  private Centre(ProblemScale scale, Stop stop) {
    this.scale = scale;
    measuring = stop.within(MEASURING);
    size = scale.problem().parameters().size();
    for (Row row : scale.problem().setRows()) {
      if (row.relation() != Relation.AT_LEAST) {
        faces.add(face(row, 1));
      }
      if (row.relation() != Relation.AT_MOST) {
        faces.add(face(row, -1));
      }
    }
    faces.removeIf(face -> face.columns().length == 0);
    set = columns();
    for (Face face : faces) {
      face.addTo(set);
      set.endRow(Double.NEGATIVE_INFINITY, face.most());
    }
  }

  /** Refuses a set that is empty or unbounded. */
  public static Map<String, Double> of(Problem problem) {
    return of(new ProblemScale(problem), Stop.NEVER);
  }

  /** After {@code stop}, the point is still in the set, but may be less central. */
  public static Map<String, Double> of(ProblemScale scale, Stop stop) {
    Optional<TableSet> table = scale.problem().table();
    if (table.isPresent()) {
      return table.get().table().mean();
    }
    if (!scale.polyhedral()) {
      return scale.nominal();
    }
    Centre centre = new Centre(scale, stop);
    return centre.named(centre.shares());
  }

  /** A scenario of the set near a point, with whole numbers where the set asks for them. */
  public static Map<String, Double> nearestInSet(ProblemScale scale, Map<String, Double> point) {
    return scale.problem().quadraticRows().isEmpty()
        ? new Centre(scale, Stop.NEVER).nearest(scale.values(point))
        : scale.nominal();
  }

  private Map<String, Double> nearest(double[] point) {
    Milp milp = set.copy();
    for (Parameter z : scale.problem().parameters()) {
      int p = z.index();
      if (width(p) > 0) {
        addDistance(milp, p, (point[p] - scale.range(p).lower()) / width(p));
      }
      if (z.domain().integer()) {
        int steps = milp.addColumn(0, width(p), true, 0);
        new Face(new int[] {p, steps}, new double[] {width(p), -1}, 0).addTo(milp);
        milp.endRow(0, 0);
      }
    }
    MilpResult result = solver.solve(milp, Double.POSITIVE_INFINITY, measuring);
    return named(result.hasPoint() ? result.point() : shares());
  }

  private static void addDistance(Milp milp, int column, double target) {
    int above = milp.addColumn(0, 1, false, 1);
    int below = milp.addColumn(0, 1, false, 1);
    new Face(new int[] {column, above, below}, new double[] {1, -1, 1}, 0).addTo(milp);
    milp.endRow(target, target);
  }

  private Map<String, Double> named(double[] shares) {
    Map<String, Double> scenario = new LinkedHashMap<>();
    for (Parameter z : scale.problem().parameters()) {
      double width = width(z.index());
      double value = scale.range(z.index()).lower() + width * shares[z.index()];
      scenario.put(z.name(), width == 0 ? value : Sum.tidy(value, 16 * width));
    }
    return Collections.unmodifiableMap(scenario);
  }

  private Face face(Row row, int sign) {
    double[] corner = IntStream.range(0, size).mapToDouble(p -> scale.range(p).lower()).toArray();
    List<Term> terms =
        row.terms().stream()
            .filter(t -> t.parameter() != Term.NONE && width(t.parameter()) > 0)
            .toList();
    double[] sizes =
        terms.stream().mapToDouble(t -> sign * t.coefficient() * width(t.parameter())).toArray();
    double largest = Arrays.stream(sizes).map(Math::abs).max().orElse(1);
    double unit = Math.scalb(1.0, Math.getExponent(largest));
    return new Face(
        terms.stream().mapToInt(Term::parameter).toArray(),
        Arrays.stream(sizes).map(a -> a / unit).toArray(),
        -sign * Sum.of(row.terms(), new double[0], corner).value() / unit);
  }

  private double width(int parameter) {
    return scale.range(parameter).upper() - scale.range(parameter).lower();
  }

  private Milp columns() {
    Milp milp = new Milp();
    for (int p = 0; p < size; p++) {
      milp.addColumn(0, 1, false, 0);
    }
    return milp;
  }

  /** The least of a face's left side over the set. */
  private double least(Face face) {
    MilpResult result = MilpResult.without(Outcome.STOPPED);
    if (!measuring.reached()) {
      Milp milp = set.copy();
      for (int e = 0; e < face.columns().length; e++) {
        milp.setCost(face.columns()[e], face.sizes()[e]);
      }
      result = solver.solve(milp, Double.POSITIVE_INFINITY, measuring);
    }
    return result.outcome() == Outcome.OPTIMAL
        ? result.objective()
        : Arrays.stream(face.sizes()).filter(a -> a < 0).sum();
  }

  private double[] shares() {
    double[] middle = new double[size];
    Arrays.fill(middle, 0.5);
    if (faces.isEmpty()) {
      return middle;
    }
    Milp milp = columns();
    int share = milp.addColumn(0, 0.5, false, -1);
    faces.forEach(face -> leaveRoom(milp, face, share, face.most() - least(face)));
    int[] linked = faces.stream().flatMapToInt(f -> IntStream.of(f.columns())).distinct().toArray();
    for (int p : linked) {
      int[] column = {p};
      double low = least(new Face(column, new double[] {1}, 0));
      double high = -least(new Face(column, new double[] {-1}, 0));
      middle[p] = (low + high) / 2;
      leaveRoom(milp, new Face(column, new double[] {1}, high), share, high - low);
      leaveRoom(milp, new Face(column, new double[] {-1}, -low), share, high - low);
    }
    MilpResult roomiest = solver.solve(milp, Double.POSITIVE_INFINITY, Stop.NEVER);
    if (!roomiest.hasPoint()) {
      return middle;
    }
    Milp nearest = milp.copy().setBounds(share, roomiest.point()[share], roomiest.point()[share]);
    Arrays.stream(linked).forEach(p -> addDistance(nearest, p, middle[p]));
    MilpResult best = solver.solve(nearest, Double.POSITIVE_INFINITY, Stop.NEVER);
    double[] point = (best.hasPoint() ? best : roomiest).point();
    Arrays.stream(linked).forEach(p -> middle[p] = point[p]);
    return middle;
  }

  private static void leaveRoom(Milp milp, Face face, int share, double room) {
    face.addTo(milp);
    milp.addEntry(share, room > Tolerances.FEASIBILITY ? room : 0);
    milp.endRow(Double.NEGATIVE_INFINITY, face.most());
  }
}
