package io.kadapt.internal.formulation;

import io.kadapt.model.Term;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An expression whose coefficients are summed exactly, and rounded once. */
final class ExactSum {
  private record Product(int parameter, int variable) {}

  private final Map<Product, BigDecimal> coefficients = new LinkedHashMap<>();

  static ExactSum of(List<Term> terms) {
    ExactSum sum = new ExactSum();
    terms.forEach(t -> sum.add(t.parameter(), t.variable(), Decimals.exact(t.coefficient())));
    return sum;
  }

  /** The terms, with each column counted from its origin. A pinned parameter is its origin. */
  static ExactSum shifted(List<Term> terms, Origins origins) {
    ExactSum sum = new ExactSum();
    for (Term term : terms) {
      int p = term.parameter();
      int j = term.variable();
      BigDecimal a = Decimals.exact(term.coefficient());
      BigDecimal z = Decimals.exact(origins.parameter(p));
      BigDecimal x = Decimals.exact(origins.variable(j));
      if (!origins.pinned(p)) {
        sum.add(p, j, a);
        sum.add(p, Term.NONE, a.multiply(x));
      }
      sum.add(Term.NONE, j, a.multiply(z));
      sum.add(Term.NONE, Term.NONE, a.multiply(z).multiply(x));
    }
    return sum;
  }

  void add(int parameter, int variable, BigDecimal coefficient) {
    if (coefficient.signum() != 0) {
      coefficients.merge(new Product(parameter, variable), coefficient, BigDecimal::add);
    }
  }

  /** The coefficient that no parameter multiplies; the constant for {@link Term#NONE}. */
  BigDecimal certain(int variable) {
    return coefficients.getOrDefault(new Product(Term.NONE, variable), BigDecimal.ZERO);
  }

  List<Term> terms() {
    return coefficients.entrySet().stream()
        .filter(e -> e.getValue().signum() != 0)
        .map(e -> new Term(e.getValue().doubleValue(), e.getKey().parameter, e.getKey().variable))
        .toList();
  }
}
