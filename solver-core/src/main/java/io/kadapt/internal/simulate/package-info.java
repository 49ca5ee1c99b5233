/** What a plan does in given scenarios: with its own policies, or with a new second stage. */
package io.kadapt.internal.simulate;
