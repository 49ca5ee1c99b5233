/**
 * Methods that solve robust counterparts: one policy for the whole set, or one for each cell of a
 * partition.
 */
package io.kadapt.internal.method.duality;
