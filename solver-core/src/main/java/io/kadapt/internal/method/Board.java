package io.kadapt.internal.method;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Tree;
import java.util.List;
import java.util.random.RandomGenerator;

/** One method's view of a search: its task, and what has been found. Costs are the model's θ. */
public interface Board extends Tree.Observer {
  /** A number of policies that stands for any number. */
  int ANY = Options.ANY;

  Model model();

  /** The most policies that a plan may have; perhaps {@link #ANY}. */
  int k();

  Backend backend();

  Guidance guidance();

  /** This method's own. */
  RandomGenerator random();

  /** This share of the search's {@link Horizon}, in nanoseconds. */
  long share(double fraction);

  Incumbent incumbent();

  /** A plan must cost less than this to count. */
  double cutoff();

  /** Records a plan of any size. It becomes the incumbent if it is the best that K allows. */
  void offer(Incumbent.Verified plan);

  /** The least cost of a recorded plan with at most so many policies, or +∞. */
  double best(int policies);

  /** Makes the incumbent any better plan that another search of this model has recorded. */
  void refresh();

  /** The best proved bound. */
  double bound();

  /** Records a proof that no plan of at most so many policies costs less than {@code bound}. */
  void prove(int policies, double bound);

  /** The same for K policies. */
  default void prove(double bound) {
    prove(k(), bound);
  }

  /** Records a proof that no first stage serves these scenarios, even with a policy for each. */
  void proveInfeasible(List<Scenario> scenarios);

  /** Records a proof that plans of so many policies reach any cost. */
  void proveUnbounded(int policies);

  /** The same for K policies. */
  default void proveUnbounded() {
    proveUnbounded(k());
  }

  /** Ends the search, since nothing is left to gain. */
  void finish();

  /**
   * Says why the method ends with its work undone. Unless the solve is proved, the user reads this,
   * after the word "since".
   */
  default void giveUp(String reason) {
    contribution().giveUp(reason);
  }

  SharedResults shared();

  Candidates candidates();

  /** What this method has contributed, which the scheduler goes by. */
  Contribution contribution();

  /**
   * A search by all the methods that suit it, for this method to run in its own turns. One of this
   * board's model records its plans and bounds for the whole solve.
   */
  Subsearch open(Model model, int k);
}
