/** Robust counterparts: policies for given cells of the set as one program, by LP duality. */
package io.kadapt.internal.counterpart;
