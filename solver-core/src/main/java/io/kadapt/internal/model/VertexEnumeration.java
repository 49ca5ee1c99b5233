package io.kadapt.internal.model;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Dyadic;
import io.kadapt.internal.numeric.ExactLp;
import io.kadapt.internal.numeric.Tolerances;
import java.math.BigInteger;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The vertices of slices of a set, by the double description method (Motzkin; Fukuda and Prodon).
 * It works in whole numbers, since a vertex lost to round-off could hide the worst scenario. The
 * libraries at hand have no such routine.
 */
final class VertexEnumeration {
  /** Operations on words, over all slices: a few tenths of a second. */
  private static final long MOST_WORK = 200_000_000;

  private static final int MOST_DIMENSIONS = 100;

  /**
   * Place 0 scales the others, which count from the lower bounds. {@code tight} marks inequalities.
   */
  private record Ray(BigInteger[] values, long[] tight) {}

  private final Region set;
  private final Stop stop;
  private final int[] free;
  private final int[] placeOf;
  private final List<SetRow> rows;
  private final int words;
  private long work;

  VertexEnumeration(Region set, IntPredicate moves, Stop stop) {
    this.set = set;
    this.stop = stop;
    free = IntStream.range(0, set.size()).filter(moves).toArray();
    placeOf =
        IntStream.range(0, set.size())
            .map(p -> 1 + Math.max(-1, Arrays.binarySearch(free, p)))
            .toArray();
    rows =
        set.rows().stream().filter(row -> IntStream.of(row.parameters()).anyMatch(moves)).toList();
    words = (2 * (free.length + rows.size()) + Long.SIZE) / Long.SIZE;
  }

  /**
   * Adds the vertices where the other parameters are as in {@code slice}. False if the work ran
   * out.
   */
  boolean addTo(List<double[]> points, double[] slice) {
    if (free.length == 0) {
      points.add(slice);
      return true;
    }
    if (free.length > MOST_DIMENSIONS) {
      return false;
    }
    List<Ray> rays = new ArrayList<>();
    for (int i = 0; i <= free.length; i++) {
      BigInteger[] values = new BigInteger[free.length + 1];
      Arrays.fill(values, BigInteger.ZERO);
      values[i] = BigInteger.ONE;
      Ray ray = new Ray(values, new long[words]);
      for (int other = 0; other <= free.length; other++) {
        ray.tight[other / Long.SIZE] |= other == i ? 0 : 1L << other;
      }
      rays.add(ray);
    }
    int index = free.length + 1;
    for (BigInteger[] inequality : inequalities(slice)) {
      rays = cut(rays, inequality, index++);
      if (work > MOST_WORK || stop.reached()) {
        return false;
      }
    }
    Set<DoubleBuffer> seen = new HashSet<>();
    for (Ray ray : rays) {
      double[] point = slice.clone();
      Dyadic scale = Dyadic.of(ray.values[0]);
      for (int p : free) {
        double value =
            Dyadic.of(ray.values[placeOf[p]]).plus(scale.times(set.lower(p))).over(scale);
        point[p] = Math.min(set.upper(p), Math.max(set.lower(p), value));
      }
      // Round-off in the data splits a degenerate vertex into several that no row tells apart.
      if (seen.add(
          DoubleBuffer.wrap(
              Arrays.stream(point)
                  .map(z -> Math.rint(z / Tolerances.LEAST_GAIN) + 0.0)
                  .toArray()))) {
        points.add(point);
      }
    }
    return true;
  }

  /**
   * Each is at least zero on the slice. The rows come first, which keeps the cones between small.
   */
  private List<BigInteger[]> inequalities(double[] slice) {
    List<BigInteger[]> all = new ArrayList<>();
    for (SetRow row : rows) {
      for (int sign = 1; sign >= -1; sign -= 2) {
        double side = sign > 0 ? row.upper() : row.lower();
        if (Double.isFinite(side)) {
          Dyadic[] dense = ExactLp.zeros(free.length + 1);
          double magnitude = Math.abs(side);
          dense[0] = Dyadic.of(sign * side);
          for (int e = 0; e < row.parameters().length; e++) {
            int p = row.parameters()[e];
            Dyadic a = Dyadic.of(-sign * row.coefficients()[e]);
            dense[0] = dense[0].plus(a.times(slice[p]));
            magnitude += Math.abs(row.coefficients()[e]) * set.reach(p);
            if (placeOf[p] > 0) {
              dense[placeOf[p]] = a;
            }
          }
          // Widened by the round-off of its data, so that a flat slice is not lost.
          dense[0] = dense[0].plus(Dyadic.of(Tolerances.DATA / 2 * magnitude));
          all.add(whole(dense));
        }
      }
    }
    for (int p : free) {
      Dyadic[] dense = ExactLp.zeros(free.length + 1);
      dense[0] = Dyadic.of(set.upper(p)).minus(Dyadic.of(set.lower(p)));
      dense[placeOf[p]] = Dyadic.ONE.negate();
      all.add(whole(dense));
    }
    return all;
  }

  private static BigInteger[] whole(Dyadic[] values) {
    int lowest = Arrays.stream(values).mapToInt(Dyadic::exponent).min().orElseThrow();
    return Arrays.stream(values)
        .map(v -> v.odd().shiftLeft(v.exponent() - lowest))
        .toArray(BigInteger[]::new);
  }

  private List<Ray> cut(List<Ray> rays, BigInteger[] inequality, int index) {
    BigInteger[] room = new BigInteger[rays.size()];
    List<Ray> kept = new ArrayList<>();
    for (int r = 0; r < room.length; r++) {
      room[r] = BigInteger.ZERO;
      for (int i = 0; i < inequality.length; i++) {
        room[r] = room[r].add(inequality[i].multiply(rays.get(r).values[i]));
      }
    }
    work += 10L * room.length * inequality.length;
    long[] common = new long[words];
    for (int out = 0; out < room.length && work <= MOST_WORK; out++) {
      for (int in = 0; room[out].signum() < 0 && in < room.length; in++) {
        if (room[in].signum() > 0 && adjacent(rays, in, out, common)) {
          kept.add(
              new Ray(between(rays.get(in), room[in], rays.get(out), room[out]), common.clone()));
        }
      }
    }
    IntStream.range(0, room.length)
        .filter(r -> room[r].signum() == 0)
        .mapToObj(rays::get)
        .forEach(kept::add);
    kept.forEach(ray -> ray.tight[index / Long.SIZE] |= 1L << index);
    IntStream.range(0, room.length)
        .filter(r -> room[r].signum() > 0)
        .mapToObj(rays::get)
        .forEach(kept::add);
    return kept;
  }

  /**
   * Two rays span a face of their own unless a third is tight wherever both are. Fills in {@code
   * common}.
   */
  private boolean adjacent(List<Ray> rays, int one, int other, long[] common) {
    int shared = 0;
    for (int w = 0; w < words; w++) {
      common[w] = rays.get(one).tight[w] & rays.get(other).tight[w];
      shared += Long.bitCount(common[w]);
    }
    work += words;
    if (shared < free.length - 1) {
      return false;
    }
    if (Arrays.stream(rays.get(other).tight).map(Long::bitCount).sum() == free.length) {
      return true; // Its inequalities are independent, so those in common leave just an edge.
    }
    work += (long) words * rays.size();
    for (int r = 0; r < rays.size(); r++) {
      boolean within = r != one && r != other;
      for (int w = 0; w < words && within; w++) {
        within = (common[w] & ~rays.get(r).tight[w]) == 0;
      }
      if (within) {
        return false;
      }
    }
    return true;
  }

  private BigInteger[] between(Ray inside, BigInteger room, Ray outside, BigInteger excess) {
    BigInteger[] values = new BigInteger[inside.values.length];
    BigInteger divisor = BigInteger.ZERO;
    for (int i = 0; i < values.length; i++) {
      values[i] = room.multiply(outside.values[i]).subtract(excess.multiply(inside.values[i]));
      divisor = divisor.equals(BigInteger.ONE) ? divisor : divisor.gcd(values[i]);
      work += 50 + 5L * values[i].bitLength();
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = values[i].divide(divisor);
    }
    return values;
  }
}
