package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.milp.HighsSolver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.TableSet;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A plan's cost at the centre, against a program that states the affine rules in every vertex. */
class OrdinaryDayTest {
  private static final int SIZE = 5;
  private static final int BUDGET = 2;
  private static final int SEEDS = 4;

  enum Kind {
    LOCATION,
    LOT_SIZING,
    NETWORK
  }

  /** A model whose demands rise with parameters that share a budget. */
  private static final class Generated {
    final Problem.Builder builder = Problem.builder();
    final Expression cost = Expression.sum();
    final List<Expression> balances = new ArrayList<>();
    final SplittableRandom random;

    Generated(long seed) {
      random = new SplittableRandom(seed);
      Expression budget = Expression.sum();
      for (int j = 0; j < SIZE; j++) {
        Parameter z = builder.parameter("z" + j, Domain.real(0, 1));
        budget.plus(1, z);
        balances.add(
            Expression.sum().plus(-random.nextInt(20, 60)).plus(-random.nextInt(10, 40), z));
      }
      builder.setRow("budget", budget, Relation.AT_MOST, BUDGET);
    }

    Variable priced(String name, Stage stage, Domain domain, double low, double high) {
      Variable variable = builder.variable(name, stage, domain);
      cost.plus(Math.rint(10 * random.nextDouble(low, high)) / 10, variable);
      return variable;
    }

    /** A quantity of the second stage that needs capacity from the first. */
    Variable capacitated(String name) {
      Variable amount = priced(name, Stage.SECOND, Domain.NON_NEGATIVE, 1, 9);
      Variable capacity = priced("room " + name, Stage.FIRST, Domain.NON_NEGATIVE, 0.5, 2);
      builder.row(name, Expression.sum().plus(1, amount).plus(-1, capacity), Relation.AT_MOST, 0);
      return amount;
    }

    Problem of(Kind kind) {
      switch (kind) {
        case LOCATION -> IntStream.range(0, 3).forEach(this::site);
        case LOT_SIZING -> IntStream.range(0, SIZE).forEach(this::period);
        case NETWORK -> IntStream.range(0, SIZE).forEach(this::node);
      }
      for (int j = 0; j < SIZE; j++) {
        builder.row(
            "demand" + j,
            balances.get(j),
            kind == Kind.LOT_SIZING ? Relation.EQUAL : Relation.AT_LEAST,
            0);
      }
      return builder.objective(Sense.MINIMISE, cost).build();
    }

    void site(int i) {
      Variable open = priced("open" + i, Stage.FIRST, Domain.BINARY, 50, 150);
      Variable capacity = priced("capacity" + i, Stage.FIRST, Domain.NON_NEGATIVE, 1, 3);
      builder.row(
          "built" + i, Expression.sum().plus(1, capacity).plus(-500, open), Relation.AT_MOST, 0);
      Expression sent = Expression.sum().plus(-1, capacity);
      for (int j = 0; j < SIZE; j++) {
        Variable ship = priced("ship" + i + j, Stage.SECOND, Domain.NON_NEGATIVE, 1, 9);
        sent.plus(1, ship);
        balances.get(j).plus(1, ship);
      }
      builder.row("sent" + i, sent, Relation.AT_MOST, 0);
    }

    void period(int t) {
      Variable stock = priced("stock" + t, Stage.SECOND, Domain.NON_NEGATIVE, 0.5, 2);
      balances.get(t).plus(1, capacitated("make" + t)).plus(-1, stock);
      if (t + 1 < SIZE) {
        balances.get(t + 1).plus(1, stock);
      }
    }

    void node(int i) {
      balances.get(i).plus(1, priced("supply" + i, Stage.FIRST, Domain.NON_NEGATIVE, 8, 14));
      for (int step : new int[] {1, 3}) {
        Variable flow = capacitated("flow" + i + step);
        balances.get(i).plus(-1, flow);
        balances.get((i + step) % SIZE).plus(1, flow);
      }
    }
  }

  private static List<double[]> vertices() {
    return IntStream.range(0, 1 << SIZE)
        .filter(bits -> Integer.bitCount(bits) <= BUDGET)
        .mapToObj(bits -> IntStream.range(0, SIZE).mapToDouble(p -> bits >> p & 1).toArray())
        .toList();
  }

  /** Terms in a scenario, by column of the program below. The last entry is the constant. */
  private static double[] linear(Problem problem, List<Term> terms, double[] z) {
    double[] sum = new double[problem.variables().size() * (SIZE + 1) + 1];
    for (Term t : terms) {
      if (t.variable() == Term.NONE) {
        sum[sum.length - 1] +=
            t.coefficient() * (t.parameter() == Term.NONE ? 1 : z[t.parameter()]);
        continue;
      }
      for (int p = 0; p <= SIZE; p++) {
        sum[t.variable() * (SIZE + 1) + p] += t.coefficient() * (p == SIZE ? 1 : z[p]);
      }
    }
    return sum;
  }

  private static void addRow(Milp milp, double[] sum, double low, double high) {
    IntStream.range(0, sum.length - 1).forEach(j -> milp.addEntry(j, sum[j]));
    milp.endRow(low - sum[sum.length - 1], high - sum[sum.length - 1]);
  }

  private static double least(
      Problem problem, List<double[]> scenarios, double cap, double[] centre) {
    double free = Double.POSITIVE_INFINITY;
    Milp milp = new Milp();
    double[] cost = linear(problem, problem.objective(), centre);
    for (Variable v : problem.variables()) {
      for (int p = 0; p <= SIZE; p++) {
        double reach = v.stage() == Stage.FIRST && p < SIZE ? 0 : free;
        milp.addColumn(-reach, reach, v.domain().integer() && p == SIZE, cost[milp.columns()]);
      }
    }
    for (double[] z : scenarios) {
      addRow(milp, linear(problem, problem.objective(), z), -free, cap);
      for (Row row : problem.rows()) {
        addRow(
            milp,
            linear(problem, row.terms(), z),
            row.relation() == Relation.AT_MOST ? -free : 0,
            row.relation() == Relation.AT_LEAST ? free : 0);
      }
      for (Variable v : problem.variables()) {
        addRow(
            milp,
            linear(problem, List.of(new Term(1, Term.NONE, v.index())), z),
            v.domain().lower(),
            v.domain().upper());
      }
    }
    MilpResult result = new HighsSolver().solve(milp, free, Stop.NEVER);
    assertThat(result.outcome()).isEqualTo(Outcome.OPTIMAL);
    return result.objective();
  }

  private static double costAt(Problem problem, Result result, double[] centre) {
    Map<String, Double> day = new HashMap<>();
    IntStream.range(0, SIZE).forEach(p -> day.put("z" + p, centre[p]));
    return Kadapt.choose(problem, result.plan().orElseThrow(), day).objective().orElseThrow();
  }

  private static void assertCheapest(Problem problem, List<double[]> scenarios, double[] centre) {
    Options options = Options.policies(1).withRecourse(Recourse.AFFINE);
    Result result = Kadapt.solve(problem, options);
    double worst = result.objective().orElseThrow();
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Kadapt.check(problem, result.plan().orElseThrow()).objective().orElseThrow())
        .isCloseTo(worst, within(1e-6 * worst));
    double least = least(problem, scenarios, worst * (1 + 1e-7), centre);
    assertThat(costAt(problem, result, centre)).isCloseTo(least, within(0.0005 * least));
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void overABudgetSetNoPlanWithTheSameWorstCaseIsCheaperAtTheCentre(Kind kind) {
    double[] centre = new double[SIZE];
    Arrays.fill(centre, (double) BUDGET / (SIZE + BUDGET));
    for (int seed = 0; seed < SEEDS; seed++) {
      assertCheapest(new Generated(seed).of(kind), vertices(), centre);
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void overATableNoneIsCheaperAtTheMean(Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      List<double[]> rows =
          Stream.generate(() -> random.doubles(SIZE).toArray()).limit(25).toList();
      ScenarioTable.Builder table =
          ScenarioTable.builder(IntStream.range(0, SIZE).mapToObj(p -> "z" + p).toList());
      rows.forEach(table::row);
      double[] mean = new double[SIZE];
      Arrays.setAll(mean, p -> rows.stream().mapToDouble(row -> row[p]).average().orElseThrow());
      assertCheapest(new Generated(seed).of(kind).over(new TableSet(table.build())), rows, mean);
    }
  }

  @Test
  void ofTwoRoutesThatTieAtWorstTheUsuallyQuickerIsTaken() {
    for (int quick = 0; quick < 2; quick++) {
      Problem.Builder routes = Problem.builder();
      Parameter jam = routes.parameter("jam", Domain.real(0, 1));
      List<Variable> take =
          Stream.of("a", "b")
              .map(name -> routes.variable(name, Stage.SECOND, Domain.BINARY))
              .toList();
      routes.row(
          "one", Expression.sum().plus(1, take.get(0)).plus(1, take.get(1)), Relation.EQUAL, 1);
      routes.objective(
          Sense.MINIMISE,
          Expression.sum()
              .plus(14, take.get(1 - quick))
              .plus(10, take.get(quick))
              .plus(4, jam, take.get(quick)));
      Result result = Kadapt.solve(routes.build(), Options.policies(1));
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.plan().orElseThrow().policies().get(0))
          .containsOnlyKeys(take.get(quick).name());
    }
  }
}
