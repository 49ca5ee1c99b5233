package io.kadapt.model;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A first stage and its policies, by variable name. A variable that is left out is zero.
 *
 * @param policies with slopes, their values where every parameter is zero
 * @param slopes empty for constant policies. Otherwise for each policy, by variable and then by
 *     parameter, what a unit of that parameter adds to that variable
 * @param replanned whether the second stage is planned afresh in each scenario, as it is with
 *     unlimited policies. Any policies then only show how the objective is attained. It is always
 *     true for a plan without policies
 */
public record Plan(
    Map<String, Double> firstStage,
    List<Map<String, Double>> policies,
    List<Map<String, Map<String, Double>>> slopes,
    boolean replanned)
    implements Serializable {
  public Plan {
    firstStage = inOrder(firstStage);
    policies = policies.stream().map(Plan::inOrder).toList();
    // A plan that was serialised before there were slopes has none.
    slopes = slopes == null ? List.of() : slopes.stream().map(Plan::nestedInOrder).toList();
    if (!slopes.isEmpty() && slopes.size() != policies.size()) {
      throw new InvalidInputException(
          "a plan with %d policies has slopes for %d".formatted(policies.size(), slopes.size()));
    }
    replanned |= policies.isEmpty();
  }

  /** A plan that keeps to its policies, if it has any. */
  public Plan(
      Map<String, Double> firstStage,
      List<Map<String, Double>> policies,
      List<Map<String, Map<String, Double>>> slopes) {
    this(firstStage, policies, slopes, false);
  }

  /** A plan of constant policies. */
  public Plan(Map<String, Double> firstStage, List<Map<String, Double>> policies) {
    this(firstStage, policies, List.of());
  }

  /** A policy's values in a scenario. A parameter that is left out is zero. */
  public Map<String, Double> policyAt(int policy, Map<String, Double> scenario) {
    Map<String, Double> values = new LinkedHashMap<>(policies.get(policy));
    if (!slopes.isEmpty()) {
      slopes
          .get(policy)
          .forEach(
              (variable, own) ->
                  own.forEach(
                      (parameter, slope) ->
                          values.merge(
                              variable,
                              slope * scenario.getOrDefault(parameter, 0.0),
                              Double::sum)));
      values.values().removeIf(value -> value == 0);
    }
    return Collections.unmodifiableMap(values);
  }

  private static Map<String, Map<String, Double>> nestedInOrder(
      Map<String, Map<String, Double>> slopes) {
    Map<String, Map<String, Double>> copy = new LinkedHashMap<>();
    slopes.forEach((variable, own) -> copy.put(variable, inOrder(own)));
    return Collections.unmodifiableMap(copy);
  }

  private static Map<String, Double> inOrder(Map<String, Double> values) {
    return Collections.unmodifiableMap(new LinkedHashMap<>(values));
  }
}
