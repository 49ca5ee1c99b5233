/** What a method may ask of the uncertainty, whichever kind it is. */
package io.kadapt.internal.uncertainty;
