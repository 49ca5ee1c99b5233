package io.kadapt.internal.explain;

import static j2html.TagCreator.span;

import j2html.tags.DomContent;
import java.util.List;

/** A policy has one colour all over a page. */
final class PolicyColours {
  /** For scenarios that no policy serves. */
  static final String NONE = "#e2e6ec";

  /**
   * Okabe and Ito's colours, which colour-blind readers can tell apart. Further policies get other
   * hues.
   */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442");

  private PolicyColours() {}

  /** A negative number stands for no policy. */
  static String of(int policy) {
    if (policy < 0) {
      return NONE;
    }
    return policy < COLOURS.size()
        ? COLOURS.get(policy)
        : "hsl(%d 55%% 45%%)".formatted(137 * policy % 360);
  }

  static DomContent tag(int policy) {
    return span(
            span().withStyle("background:" + of(policy)),
            span(policy < 0 ? "not served" : "policy " + policy))
        .withClass("tag");
  }
}
