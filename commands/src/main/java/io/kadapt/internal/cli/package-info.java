/** The commands: their options, and what they print. */
package io.kadapt.internal.cli;
