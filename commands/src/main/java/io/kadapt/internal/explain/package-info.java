/** A solution for people: its rules as text, the worth of each policy, and its page. */
package io.kadapt.internal.explain;
