package io.kadapt.internal.solve;

import io.kadapt.Backend;
import io.kadapt.Infeasibility;
import io.kadapt.Options;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds uncertain equalities that no finite K can meet. A segment of the set has infinitely many
 * points, so some policy must serve two of them, and then it meets every equality along the whole
 * segment. If no point meets them at both ends, there is no such policy.
 */
final class UncertainEqualities {
  private static final int MOST_SEGMENTS = 8;

  /** A shorter segment, in model units, could be round-off, or fit within a row's tolerance. */
  private static final double SHORTEST = 10 * Tolerances.ROW;

  private UncertainEqualities() {}

  /** Records such a proof, if there is one. Unlimited policies can meet any equality. */
  static void refute(Search search, Stop stop) {
    if (search.k() != Options.ANY && search.model.set().table().isEmpty()) {
      find(search.compiled.users(), search.options, stop).ifPresent(search::proveInfeasible);
    }
  }

  private static Optional<Infeasibility> find(Formulation formulation, Options options, Stop stop) {
    Model model = formulation.model();
    Set<String> kept = new HashSet<>();
    Set<Integer> parameters = new LinkedHashSet<>();
    for (Model.CompiledRow row : model.rows()) {
      if (row.row().relation() == Relation.EQUAL) {
        kept.add(row.row().name());
        Arrays.stream(row.constraint().form().support())
            .filter(p -> !model.set().integer(p))
            .forEach(parameters::add);
      }
    }
    if (parameters.isEmpty()) {
      return Optional.empty();
    }
    Model equalities = model.withRows(kept::contains);
    for (int p : parameters.stream().limit(MOST_SEGMENTS).toList()) {
      if (stop.reached()) {
        break;
      }
      List<double[]> ends = segment(model.set().region(), p, stop);
      Diagnosis diagnosis = new Diagnosis(formulation, options, stop);
      if (!ends.isEmpty() && diagnosis.noPointServes(equalities, ends)) {
        return Optional.of(diagnosis.alongSegment(equalities, ends.get(0), ends.get(1)));
      }
    }
    return Optional.empty();
  }

  /** The two scenarios with the nominal integer parameters that differ most in {@code p}. */
  private static List<double[]> segment(Region set, int p, Stop stop) {
    Milp milp = set.toMilp();
    double[] nominal = set.nominal();
    IntStream.range(0, set.size())
        .filter(set::integer)
        .forEach(j -> milp.setBounds(j, nominal[j], nominal[j]));
    MilpSolver solver = new HandOver(Backends.library(Backend.AUTO));
    List<double[]> ends = new ArrayList<>();
    for (int sign = 1; sign >= -1; sign -= 2) {
      milp.setCost(p, sign);
      MilpResult end = solver.solve(milp, Double.POSITIVE_INFINITY, stop);
      if (!end.hasPoint()) {
        return List.of();
      }
      ends.add(end.point());
    }
    return ends.get(1)[p] - ends.get(0)[p] > SHORTEST ? ends : List.of();
  }
}
