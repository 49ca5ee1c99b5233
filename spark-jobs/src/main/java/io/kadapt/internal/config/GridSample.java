package io.kadapt.internal.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Picks combinations that spread over a grid. A larger sample holds every smaller one. */
final class GridSample {
  private static final Comparator<Candidate> LEAST_USED =
      Comparator.comparingLong((Candidate c) -> c.values).thenComparingLong(c -> c.pairs);

  /** A combination, and how often the picks so far have its values and its pairs of values. */
  private static final class Candidate {
    final List<Integer> places;
    long values;
    long pairs;

    Candidate(List<Integer> places) {
      this.places = places;
    }

    void note(List<Integer> pick) {
      long shared =
          IntStream.range(0, pick.size()).filter(a -> pick.get(a).equals(places.get(a))).count();
      values += shared;
      pairs += shared * (shared - 1) / 2;
    }
  }

  private GridSample() {}

  /**
   * Each pick is the least used candidate. The picks keep the order of the grid.
   *
   * @param grid each combination as the place of its value on each axis
   */
  static List<List<Integer>> of(List<List<Integer>> grid, int size, long seed) {
    List<Candidate> left = new ArrayList<>(grid.stream().map(Candidate::new).toList());
    Collections.shuffle(left, new Random(seed));
    Set<List<Integer>> picked = new HashSet<>();
    while (picked.size() < size && !left.isEmpty()) {
      Candidate next = Collections.min(left, LEAST_USED);
      picked.add(next.places);
      left.remove(next);
      left.forEach(other -> other.note(next.places));
    }
    return grid.stream().filter(picked::contains).toList();
  }
}
