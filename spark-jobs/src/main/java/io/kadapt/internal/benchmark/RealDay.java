package io.kadapt.internal.benchmark;

import static io.kadapt.model.Expression.sum;
import static io.kadapt.model.Relation.AT_MOST;
import static io.kadapt.model.Relation.EQUAL;
import static io.kadapt.model.Stage.FIRST;
import static io.kadapt.model.Stage.SECOND;
import static java.util.Objects.requireNonNull;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Seeded days that differ as real ones do. Each job or customer turns up on 40% to 90% of days, and
 * its size varies by up to 15%. Each resource is there on nine days in ten, and its capacity varies
 * by up to 10%. One day in five is busy, and has two thirds fewer absences.
 */
final class RealDay {
  private static final double SIZE_CHANGE = 0.15;
  private static final double CAPACITY_CHANGE = 0.1;
  private static final double RESOURCE_ABSENCE = 0.1;
  private static final double BUSY_DAYS = 0.2;
  private static final double BUSY_ABSENCE = 1.0 / 3;

  /** A model whose members come and go. All are minimised. */
  enum Kind {
    CREWS(RealDay::crews),
    DEPOTS(RealDay::depots),
    COURIERS(RealDay::couriers);

    // A method reference to a private method holds no state.
    @SuppressWarnings("ImmutableEnumChecker")
    private final Consumer<RealDay> statement;

    Kind(Consumer<RealDay> statement) {
      this.statement = statement;
    }

    /** The {@code seed} draws what lasts: {@code n} members, their places and their usual sizes. */
    Problem onDay(int n, long seed, long day) {
      RealDay stated = new RealDay(n, seed, day);
      statement.accept(stated);
      return stated.builder.objective(Sense.MINIMISE, stated.cost).build();
    }
  }

  /**
   * One that is there today.
   *
   * @param size today's: a length, a demand or a capacity
   * @param trait a lasting number from 0 to 1, which sets a price or a risk
   */
  private record Member(int id, double x, double y, double size, double trait) {
    double distance(Member other) {
      return Math.rint(Math.hypot(x - other.x, y - other.y));
    }
  }

  private final Problem.Builder builder = Problem.builder();
  private final Expression cost = sum();
  private final SplittableRandom lasting;
  private final SplittableRandom today;
  private final boolean busy;
  private final int n;

  private RealDay(int n, long seed, long day) {
    this.n = n;
    lasting = new SplittableRandom(seed);
    today = new SplittableRandom(31 * seed + day).split();
    busy = today.nextDouble() < BUSY_DAYS;
  }

  /**
   * Crews are called first. Each job, of which three may overrun, then gets one or goes outside.
   */
  private void crews() {
    List<Member> jobs = demands(n, 40, 130);
    Map<Member, Parameter> late = budget(jobs, 3);
    Map<Member, Expression> done = outsourced(jobs, 2.5);
    for (Member crew : resources(n / 5, 400, 480)) {
      Expression shift = sum().plus(-crew.size, opened(crew, 200 + 100 * crew.trait));
      for (Member job : jobs) {
        Variable assign = assigned(crew, job, done);
        cost.plus(crew.distance(job) / 2, assign);
        shift.plus(job.size, assign).plus(job.size / 2, requireNonNull(late.get(job)), assign);
      }
      builder.row("shift" + crew.id, shift, AT_MOST, 0);
    }
    done.forEach((job, once) -> builder.row("once" + job.id, once, EQUAL, 1));
  }

  /** Depots open first. Each customer then gets one, while the carriage to some of them triples. */
  private void depots() {
    List<Member> customers = demands(n, 10, 40);
    Map<Member, Parameter> jam = budget(customers, customers.size() / 5.0);
    Map<Member, Expression> served = outsourced(customers, 25);
    for (Member depot : resources(n / 4, 150, 250)) {
      Expression load = sum().plus(-depot.size, opened(depot, 300 + 200 * depot.trait));
      for (Member customer : customers) {
        Variable assign = assigned(depot, customer, served);
        double carriage = Math.rint(depot.distance(customer) * customer.size / 10);
        cost.plus(carriage, assign).plus(2 * carriage, requireNonNull(jam.get(customer)), assign);
        load.plus(customer.size, assign);
      }
      builder.row("load" + depot.id, load, AT_MOST, 0);
    }
    served.forEach((customer, once) -> builder.row("once" + customer.id, once, EQUAL, 1));
  }

  /** Each parcel gets a courier of its own or goes outside, and each trip may be delayed. */
  private void couriers() {
    List<Member> parcels = demands(n, 10, 20);
    Map<Member, Expression> taken = outsourced(parcels, 20);
    Expression delays = sum();
    for (Member courier : resources(4 * n / 5, 10, 20)) {
      Expression trips = sum();
      for (Member parcel : parcels) {
        Variable assign = assigned(courier, parcel, taken);
        Parameter delay = builder.parameter("delay_" + assign.name(), Domain.real(0, 1));
        double time = Math.rint((20 + courier.distance(parcel)) * parcel.size / courier.size);
        double exposure = (courier.trait + 7 * parcel.trait) % 1;
        cost.plus(time, assign).plus(Math.rint(10 + 90 * exposure), delay, assign);
        trips.plus(1, assign);
        delays.plus(1, delay);
      }
      builder.row("trips" + courier.id, trips, AT_MOST, 1);
    }
    builder.setRow("budget", delays, AT_MOST, parcels.size() / 2.0);
    taken.forEach((parcel, once) -> builder.row("once" + parcel.id, once, EQUAL, 1));
  }

  private List<Member> demands(int count, int least, int most) {
    List<Member> present = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      double absence = lasting.nextDouble(0.1, 0.6) * (busy ? BUSY_ABSENCE : 1);
      add(present, id, changed(lasting.nextInt(least, most + 1), SIZE_CHANGE), absence);
    }
    return present;
  }

  private List<Member> resources(int count, int least, int most) {
    List<Member> present = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      add(
          present,
          id,
          changed(lasting.nextInt(least, most + 1), CAPACITY_CHANGE),
          RESOURCE_ABSENCE);
    }
    return present;
  }

  private void add(List<Member> present, int id, double size, double absence) {
    Member member =
        new Member(
            id,
            lasting.nextDouble(100),
            lasting.nextDouble(100),
            Math.rint(size),
            lasting.nextDouble());
    if (today.nextDouble() >= absence) {
      present.add(member);
    }
  }

  private double changed(double usual, double most) {
    return usual * (1 + today.nextDouble(-most, most));
  }

  private Map<Member, Parameter> budget(List<Member> members, double most) {
    Map<Member, Parameter> parameters = new LinkedHashMap<>();
    Expression total = sum();
    for (Member member : members) {
      Parameter z = builder.parameter("z" + member.id, Domain.real(0, 1));
      parameters.put(member, z);
      total.plus(1, z);
    }
    builder.setRow("budget", total, AT_MOST, most);
    return parameters;
  }

  /** By member, the sum of the ways to serve it. So far that is only the one at this unit price. */
  private Map<Member, Expression> outsourced(List<Member> members, double price) {
    Map<Member, Expression> ways = new LinkedHashMap<>();
    for (Member member : members) {
      Variable outside = builder.variable("outside" + member.id, SECOND, Domain.BINARY);
      cost.plus(price * member.size, outside);
      ways.put(member, sum().plus(1, outside));
    }
    return ways;
  }

  private Variable opened(Member resource, double price) {
    Variable open = builder.variable("open" + resource.id, FIRST, Domain.BINARY);
    cost.plus(Math.rint(price), open);
    return open;
  }

  private Variable assigned(Member resource, Member demand, Map<Member, Expression> ways) {
    Variable assign =
        builder.variable("assign" + resource.id + "_" + demand.id, SECOND, Domain.BINARY);
    requireNonNull(ways.get(demand)).plus(1, assign);
    return assign;
  }
}
