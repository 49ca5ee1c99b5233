/**
 * Methods for uncertain costs. Over a convex set, the worst case of the best of some policies
 * equals the worst case of their best weighted mean: a <em>mixture</em>.
 */
package io.kadapt.internal.method.columns;
