package io.kadapt.oracle;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.StoppedBy;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * One seeded solve of a {@link RandomRecourse} problem.
 *
 * @param ks the numbers of policies that are solved for together, and {@code optima} their costs
 */
record RecourseTrial(
    RestatedProblem trial, Recourse recourse, List<Integer> ks, List<Double> optima) {
  /** For one, two or any number of policies, of which half are affine. */
  static RecourseTrial overTable(long seed) {
    return draw(
        seed,
        random -> {
          Problem problem = RandomRecourse.draw(random, true);
          Days days = Days.draw(problem.parameters().size(), random);
          int k = List.of(1, 2, Options.ANY).get((int) (seed % 3));
          Recourse recourse = seed / 3 % 2 == 0 ? Recourse.AFFINE : Recourse.CONSTANT;
          double cost = Groupings.optimum(problem, days, k, recourse);
          RestatedProblem trial =
              RestatedProblem.halfAsWritten(seed, problem, Optional.of(days), k, cost);
          return new RecourseTrial(trial, recourse, List.of(k), List.of(cost));
        });
  }

  /** Over the problem's own set. A third are solved for one affine policy as well. */
  static RecourseTrial unlimited(long seed) {
    return draw(
        seed,
        random -> {
          Problem problem = RandomRecourse.draw(random, false);
          Days vertices = Days.within(problem).outermost();
          double cost = Groupings.optimum(problem, vertices, Options.ANY, Recourse.CONSTANT);
          RestatedProblem trial =
              RestatedProblem.halfAsWritten(seed, problem, Optional.empty(), Options.ANY, cost);
          return seed % 3 > 0
              ? new RecourseTrial(trial, Recourse.CONSTANT, List.of(Options.ANY), List.of(cost))
              : new RecourseTrial(
                  trial,
                  Recourse.AFFINE,
                  List.of(1, Options.ANY),
                  List.of(Groupings.optimum(problem, vertices, 1, Recourse.AFFINE), cost));
        });
  }

  /** Most draws without an optimum are passed over, since they ask less of the solver. */
  private static RecourseTrial draw(long seed, Function<SplittableRandom, RecourseTrial> next) {
    SplittableRandom random = new SplittableRandom(~seed).split();
    while (true) {
      try {
        RecourseTrial drawn = next.apply(random);
        if (Double.isFinite(drawn.trial.cost) || random.nextInt(6) == 0) {
          return drawn;
        }
      } catch (ArithmeticException e) {
        // The oracle's whole numbers overflowed, so it has no answer for this draw.
      }
    }
  }

  Options options() {
    return trial.options().withRecourse(recourse);
  }

  /** Throws if a claim is wrong, and otherwise says how the solve ended. */
  StoppedBy run() {
    List<Result> results = Kadapt.solve(trial.problem(), options(), ks);
    StoppedBy reason = StoppedBy.PROOF;
    for (int i = 0; i < ks.size(); i++) {
      trial.requireTrue(results.get(i), optima.get(i));
      reason = reason == StoppedBy.PROOF ? results.get(i).stoppedBy() : reason;
    }
    return reason;
  }
}
