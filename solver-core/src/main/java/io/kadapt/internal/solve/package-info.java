/**
 * One solve from start to close: its searches, its table of methods, its findings and its verdict.
 */
package io.kadapt.internal.solve;
