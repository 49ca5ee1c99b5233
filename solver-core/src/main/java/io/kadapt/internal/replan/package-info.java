/** The worst case of a first stage, when the second is chosen freely in each scenario. */
package io.kadapt.internal.replan;
