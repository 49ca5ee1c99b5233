/** The command {@code batch}: a plan for each instance of a folder, and one table. */
package io.kadapt.internal.batch;
