/** Large neighbourhood search: hold most of a solution, and solve for the rest. */
package io.kadapt.internal.neighbourhood;
