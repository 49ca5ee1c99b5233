package io.kadapt.internal.benchmark;

import static io.kadapt.model.Expression.sum;

import io.kadapt.internal.format.SolutionJson;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Seeded families that cover every pair of a kind of set, a place where it enters, a kind of
 * recourse and an underlying model. No method is built for any one of them.
 */
record GridFamily(SetKind set, Place place, RecourseKind recourse, Base base) {
  static final int K = 4;

  enum SetKind {
    BUDGET,
    FAILURES,
    POLYTOPE
  }

  enum Place {
    COSTS,
    SIDES,
    COEFFICIENTS
  }

  enum RecourseKind {
    CONTINUOUS,
    BINARY,
    LARGE_INTEGERS
  }

  enum Base {
    LOCATION,
    PRODUCTION,
    COVER
  }

  /** Two orthogonal Latin squares. */
  static List<GridFamily> all() {
    return IntStream.range(0, 9)
        .mapToObj(
            i ->
                new GridFamily(
                    SetKind.values()[i / 3],
                    Place.values()[i % 3],
                    RecourseKind.values()[(i / 3 + i) % 3],
                    Base.values()[(i / 3 + 2 * i) % 3]))
        .toList();
  }

  String name() {
    return Stream.of(base, set, place, recourse)
        .map(SolutionJson::label)
        .collect(Collectors.joining(", "));
  }

  Problem problem(long seed) {
    Draw draw = new Draw(new SplittableRandom(seed));
    switch (base) {
      case LOCATION -> draw.location(10, 20);
      case PRODUCTION -> draw.production(12, 40);
      case COVER -> draw.cover(40, 25);
    }
    return draw.builder.objective(Sense.MINIMISE, draw.cost).build();
  }

  /** An activity runs from 0 to {@code full}, and all that it costs and does is per full run. */
  private final class Draw {
    final Problem.Builder builder = Problem.builder();
    final Expression cost = sum();
    final SplittableRandom random;
    final double full = recourse == RecourseKind.LARGE_INTEGERS ? 5000 : 1;
    int names;

    Draw(SplittableRandom random) {
      this.random = random;
    }

    /** Sites open first, and then serve customers. A parameter harms one site. */
    void location(int sites, int customers) {
      Parameter[] z = parameters(sites);
      Expression[] served =
          Stream.generate(() -> sum().plus(1 / full, activity(300)))
              .limit(customers)
              .toArray(Expression[]::new);
      double[] size = random.doubles(customers, 5, 25).map(Math::rint).toArray();
      for (Parameter harm : z) {
        Variable open = first(Domain.BINARY, draw(150, 300));
        double capacity = draw(70, 110);
        Expression load = sum().plus(-capacity, open);
        for (int j = 0; j < customers; j++) {
          Variable y = activity(draw(10, 100), harm, 2);
          served[j].plus(1 / full, y);
          use(load, size[j], y, harm, 1.5);
        }
        row(place == Place.SIDES ? load.plus(0.8 * capacity, harm, open) : load, 0);
      }
      Arrays.stream(served).forEach(row -> builder.row("r" + names++, row, Relation.AT_LEAST, 1));
    }

    /** Resources are bought first, and then go into products. A parameter harms one resource. */
    void production(int resources, int products) {
      Parameter[] z = parameters(resources);
      Expression[] used = new Expression[resources];
      for (int r = 0; r < resources; r++) {
        used[r] = sum().plus(-10, first(Domain.integer(0, 8), draw(10, 20)));
        used[r].plus(place == Place.SIDES ? 30 : 0, z[r]);
      }
      for (int j = 0; j < products; j++) {
        int[] needs = random.ints(0, resources).distinct().limit(3).toArray();
        Variable y = activity(-draw(60, 130), z[needs[0]], -0.9);
        IntStream.of(needs).forEach(r -> use(used[r], draw(4, 20), y, z[r], 1));
      }
      Arrays.stream(used).forEach(row -> row(row, 30));
    }

    /** Crews are hired first, and then sent to tasks, or the work is bought in. */
    void cover(int crews, int tasks) {
      Parameter[] z = parameters(place == Place.SIDES ? tasks : crews);
      Expression[] missing = new Expression[tasks];
      for (int t = 0; t < tasks; t++) {
        missing[t] =
            sum().plus(-20 / full, activity(200)).plus(place == Place.SIDES ? 10 : 0, z[t]);
      }
      for (int i = 0; i < crews; i++) {
        Parameter harm = z[i % z.length];
        Variable y = activity(draw(30, 80), harm, 3);
        row(sum().plus(1 / full, y).plus(-1, first(Domain.BINARY, draw(5, 20))), 0);
        random
            .ints(0, tasks)
            .distinct()
            .limit(5)
            .forEach(t -> use(missing[t], -draw(6, 15), y, harm, -0.9));
      }
      Arrays.stream(missing).forEach(row -> row(row, -10));
    }

    /** Each runs from 0, where it does no harm, to 1. */
    Parameter[] parameters(int count) {
      Parameter[] z = new Parameter[count];
      Arrays.setAll(z, p -> builder.parameter("z" + p, new Domain(0, 1, set == SetKind.FAILURES)));
      Expression total = sum();
      Arrays.stream(z).forEach(parameter -> total.plus(1, parameter));
      builder.setRow(
          "budget",
          total,
          Relation.AT_MOST,
          set == SetKind.POLYTOPE ? 0.3 * count : set == SetKind.BUDGET ? 2.5 : 2);
      for (int p = 0; p < count && set == SetKind.POLYTOPE; p++) {
        // Neighbours move together, and some far pairs exclude each other.
        builder.setRow(
            "near" + p,
            sum().plus(1, z[p]).plus(-1, z[(p + 1) % count]),
            Relation.AT_MOST,
            random.nextDouble(0.3, 0.6));
        builder.setRow(
            "far" + p,
            sum().plus(1, z[p]).plus(random.nextDouble(0.5, 1), z[(p + count / 2) % count]),
            Relation.AT_MOST,
            1.1);
      }
      return z;
    }

    Variable first(Domain domain, double price) {
      Variable x = builder.variable("x" + names++, Stage.FIRST, domain);
      cost.plus(price, x);
      return x;
    }

    Variable activity(double price) {
      Variable y =
          builder.variable(
              "y" + names++,
              Stage.SECOND,
              new Domain(0, full, recourse != RecourseKind.CONTINUOUS));
      cost.plus(price / full, y);
      return y;
    }

    /** Its price changes by up to this share of itself. */
    Variable activity(double price, Parameter harm, double share) {
      Variable y = activity(price);
      cost.plus(place == Place.COSTS ? share * price / full : 0, harm, y);
      return y;
    }

    void use(Expression row, double amount, Variable y, Parameter harm, double share) {
      row.plus(amount / full, y)
          .plus(place == Place.COEFFICIENTS ? share * amount / full : 0, harm, y);
    }

    void row(Expression left, double most) {
      builder.row("r" + names++, left, Relation.AT_MOST, most);
    }

    double draw(int least, int most) {
      return random.nextInt(least, most + 1);
    }
  }
}
