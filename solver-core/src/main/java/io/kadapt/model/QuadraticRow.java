package io.kadapt.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * A convex row of the uncertainty set: the sum of some squares and of a linear part is at most
 * zero. All terms are in the parameters.
 *
 * @param squares each is the sum of its terms, squared
 * @param box rows of one parameter each that it implies, where they are known
 */
public record QuadraticRow(String name, List<List<Term>> squares, List<Term> linear, List<Row> box)
    implements Serializable {
  public QuadraticRow {
    squares = squares.stream().map(List::copyOf).toList();
    linear = List.copyOf(linear);
    box = List.copyOf(box);
  }

  /** The indices of its parameters, rising. */
  public int[] parameters() {
    return Stream.concat(squares.stream().flatMap(List::stream), linear.stream())
        .mapToInt(Term::parameter)
        .filter(p -> p != Term.NONE)
        .distinct()
        .sorted()
        .toArray();
  }
}
