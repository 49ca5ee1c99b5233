package io.kadapt.internal.model;

import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/** Translates between a model's arrays and the names and units that users see. */
public final class Names {
  private Names() {}

  /** Each distinct policy once, in falling order, so that the same plan always reads the same. */
  public static Plan plan(Model model, double[][] points) {
    List<Map<String, Double>> policies = new ArrayList<>();
    Arrays.stream(points)
        .map(point -> Arrays.stream(point).map(value -> value + 0.0).toArray())
        .sorted((a, b) -> Arrays.compare(b, a))
        .map(point -> nonzeros(model, point, model.firstStage(), model.size()))
        .distinct()
        .forEach(policies::add);

    return new Plan(nonzeros(model, points[0], 0, model.firstStage()), policies);
  }

  public static double[][] points(Model model, Plan plan) {
    if (plan.policies().isEmpty()) {
      throw new InvalidInputException("the solution has no policy; it needs one, even if empty");
    }
    Map<String, Integer> index = index(model);
    double[] shared = new double[model.size()];
    fill(model, index, shared, plan.firstStage(), "the first stage", true);
    double[][] points = new double[plan.policies().size()][];
    for (int k = 0; k < points.length; k++) {
      points[k] = shared.clone();
      fill(model, index, points[k], plan.policies().get(k), "policy " + k, false);
    }
    return points;
  }

  /**
   * The distinct policies of a plan for some other problem, moved into this one's domains. {@code
   * unknown} hears each name that has no use here.
   */
  public static List<double[]> nearestPoints(Model model, Plan plan, Consumer<String> unknown) {
    Map<String, Integer> index = index(model);
    List<double[]> points = new ArrayList<>();
    for (Map<String, Double> policy : plan.policies().stream().distinct().toList()) {
      double[] point = new double[model.size()];
      for (Map<String, Double> values : List.of(plan.firstStage(), policy)) {
        values.forEach(
            (name, value) -> {
              Integer j = index.get(name);
              if (j == null || !Double.isFinite(value)) {
                unknown.accept(name);
              } else {
                point[j] = value / model.unit(j);
              }
            });
      }
      if (!points.isEmpty()) {
        System.arraycopy(points.get(0), 0, point, 0, model.firstStage());
      }
      points.add(model.intoDomain(point));
    }
    return points;
  }

  private static Map<String, Integer> index(Model model) {
    Map<String, Integer> index = new HashMap<>();
    for (int j = 0; j < model.size(); j++) {
      index.put(model.name(j), j);
    }
    return index;
  }

  /** A scenario's values by index, in its own units. {@code absent} fills in what it leaves out. */
  public static double[] values(
      Problem problem, Map<String, Double> scenario, ToDoubleFunction<Parameter> absent) {
    Map<String, Double> left = new LinkedHashMap<>(scenario);
    double[] values = new double[problem.parameters().size()];
    for (Parameter parameter : problem.parameters()) {
      Double value = left.remove(parameter.name());
      values[parameter.index()] =
          value == null ? absent.applyAsDouble(parameter) : finite(value, parameter.name());
    }
    if (!left.isEmpty()) {
      throw new InvalidInputException(
          "the scenario names '%s', which is not a parameter of this problem"
              .formatted(left.keySet().iterator().next()));
    }
    return values;
  }

  private static void fill(
      Model model,
      Map<String, Integer> index,
      double[] point,
      Map<String, Double> values,
      String place,
      boolean first) {
    values.forEach(
        (name, value) -> {
          Integer j = index.get(name);
          if (j == null || (j < model.firstStage()) != first) {
            String cause =
                j == null
                    ? "not a variable of this problem"
                    : first ? "a second-stage variable" : "a first-stage variable";
            throw new InvalidInputException(
                "%s names '%s', which is %s".formatted(place, name, cause));
          }
          point[j] = finite(value, name) / model.unit(j);
        });
  }

  private static double finite(double value, String name) {
    if (!Double.isFinite(value)) {
      throw new InvalidInputException("'" + name + "' is " + value + ": numbers must be finite");
    }
    return value;
  }

  private static Map<String, Double> nonzeros(Model model, double[] point, int from, int to) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int j = from; j < to; j++) {
      if (point[j] != 0) {
        values.put(model.name(j), point[j] * model.unit(j));
      }
    }
    return values;
  }
}
