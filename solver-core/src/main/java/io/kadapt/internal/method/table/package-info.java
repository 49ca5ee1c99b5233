/**
 * The methods for a table of scenarios, where a plan is an assignment of rows to policies and its
 * cost is found by a scan.
 */
package io.kadapt.internal.method.table;
