/** The commands that run Spark jobs. */
package io.kadapt.internal.sparkcli;
