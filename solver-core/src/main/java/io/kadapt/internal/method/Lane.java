package io.kadapt.internal.method;

/** What a method is for, and so which of the {@link Scheduler}'s shares it has a part in. */
public enum Lane {
  /** Work that others build on: first plans and shared results. */
  START,
  /** What an analyst would try. The first such method that has work is guaranteed a share. */
  PLAIN,
  /** It looks for better plans. */
  IMPROVE,
  /** It raises the bound. */
  PROVE,
  /** The tree under a node limit, where only its nodes bring the end of the search nearer. */
  NODES
}
