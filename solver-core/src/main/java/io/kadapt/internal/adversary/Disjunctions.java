package io.kadapt.internal.adversary;

import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.numeric.RowTolerance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The ways in which a scenario can defeat each policy. A scenario's <em>score</em> is the least,
 * over the policies, of the greatest of that policy's disjuncts. Reused from call to call.
 */
final class Disjunctions {
  /** A plane in the scenario. A decisive disjunct counts as +∞ where it is ≥ 0 and −∞ elsewhere. */
  static final class Disjunct {
    int[] support = {};
    double[] profile = {};
    int offset;
    double constant;
    boolean decisive;

    /** The plane is nowhere in the set above this. */
    double most;

    /** How far below zero round-off may leave a decisive disjunct that still counts. */
    double band;

    /** For a decisive disjunct in one parameter: its place in the support, or else −1. */
    int only;

    /** For such a disjunct: 1 if it holds from some value of the parameter up, and −1 if down. */
    int direction() {
      return profile[offset + only] > 0 ? 1 : -1;
    }

    /** That value, times the direction. */
    double onset() {
      return -constant / Math.abs(profile[offset + only]);
    }

    /** The first whole value at which it holds, times the direction. */
    double wholeOnset() {
      return Math.ceil(onset() - band / 2 / Math.abs(profile[offset + only]));
    }

    /** By parameter, without zeros. */
    Map<Integer, Double> slopes() {
      return IntStream.range(0, support.length)
          .filter(s -> profile[offset + s] != 0)
          .boxed()
          .collect(Collectors.toMap(s -> support[s], s -> profile[offset + s]));
    }

    double at(double[] scenario) {
      double sum = constant;
      for (int s = 0; s < support.length; s++) {
        sum += profile[offset + s] * scenario[support[s]];
      }
      return sum;
    }

    double extreme(UncertaintySet set, boolean highest) {
      double sum = constant;
      for (int s = 0; s < support.length; s++) {
        double slope = profile[offset + s];
        if (slope != 0) {
          sum += slope * ((slope > 0) == highest ? set.upper(support[s]) : set.lower(support[s]));
        }
      }
      return sum;
    }
  }

  private final UncertaintySet set;
  private final List<Disjunct> disjuncts = new ArrayList<>();
  private int[] first = new int[16];

  /**
   * By parameter and direction: where its last disjunct was put, which may since have been reused.
   */
  private final int[] lastIn;

  private int policies;
  private int count;
  private double floor;

  Disjunctions(UncertaintySet set) {
    this.set = set;
    lastIn = new int[2 * set.size()];
  }

  /** Starts afresh. Only scores above {@code newFloor} are of interest. */
  void clear(double newFloor) {
    floor = newFloor;
    policies = 0;
    count = 0;
  }

  /** Adds a form's plane plus {@code shift} to the policy being built, unless it cannot matter. */
  void add(Form form, double[] profile, int offset, double shift) {
    count += next(form, profile, offset, shift, false).most > floor ? 1 : 0;
  }

  /** Adds the decisive disjunct that a form's plane exceeds {@code tolerance}. */
  void addDecisive(Form form, double[] profile, int offset, double tolerance) {
    double band = RowTolerance.band(Math.abs(tolerance));
    Disjunct disjunct = next(form, profile, offset, -tolerance - band, true);
    disjunct.band = band / 2;
    if (disjunct.most < -disjunct.band) {
      return;
    }
    int slopes = 0;
    for (int s = 0; s < disjunct.support.length && slopes < 2; s++) {
      if (profile[offset + s] != 0) {
        disjunct.only = ++slopes == 1 ? s : -1;
      }
    }
    count += disjunct.only >= 0 && mergeWithTwin(disjunct) ? 0 : 1;
  }

  /** Many rows may fail on the same parameter, and then only the first to fail matters. */
  private boolean mergeWithTwin(Disjunct disjunct) {
    int parameter = disjunct.support[disjunct.only];
    int key = 2 * parameter + (disjunct.direction() + 1) / 2;
    int at = lastIn[key];
    Disjunct twin = at >= first[policies] && at < count ? disjuncts.get(at) : null;
    if (twin == null
        || twin.only < 0
        || twin.support[twin.only] != parameter
        || twin.direction() != disjunct.direction()) {
      lastIn[key] = count;
      return false;
    }
    if (disjunct.onset() < twin.onset()) {
      Collections.swap(disjuncts, at, count);
    }
    return true;
  }

  private Disjunct next(Form form, double[] profile, int offset, double shift, boolean decisive) {
    if (count == disjuncts.size()) {
      disjuncts.add(new Disjunct());
    }
    Disjunct disjunct = disjuncts.get(count);
    disjunct.support = form.support();
    disjunct.profile = profile;
    disjunct.offset = offset;
    disjunct.constant = profile[offset + disjunct.support.length] + shift;
    disjunct.decisive = decisive;
    disjunct.only = -1;
    disjunct.most = disjunct.constant + set.most(disjunct.support, profile, offset);
    return disjunct;
  }

  void endPolicy() {
    if (++policies == first.length) {
      first = Arrays.copyOf(first, 2 * policies);
    }
    first[policies] = count;
  }

  int policies() {
    return policies;
  }

  int count() {
    return count;
  }

  /** A policy's disjuncts run from {@code first(policy)} up to {@code first(policy + 1)}. */
  int first(int policy) {
    return first[policy];
  }

  Disjunct get(int index) {
    return disjuncts.get(index);
  }

  double floor() {
    return floor;
  }

  /** No score is this high but an infinite one. */
  double ceiling() {
    double most = Double.isFinite(floor) ? floor : 0;
    for (int i = 0; i < count; i++) {
      most = get(i).decisive ? most : Math.max(most, get(i).most);
    }
    return most + 1 + Math.abs(most) / 1000;
  }

  double score(int policy, double[] scenario) {
    double greatest = Double.NEGATIVE_INFINITY;
    for (int i = first[policy]; i < first[policy + 1]; i++) {
      Disjunct disjunct = disjuncts.get(i);
      double value = disjunct.at(scenario);
      if (!disjunct.decisive) {
        greatest = value > greatest ? value : greatest;
      } else if (value >= -disjunct.band) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return greatest;
  }

  double score(double[] scenario) {
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < policies; k++) {
      least = Math.min(least, score(k, scenario));
    }
    return least;
  }
}
