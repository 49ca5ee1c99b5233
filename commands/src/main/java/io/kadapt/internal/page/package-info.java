/** The frame and the style that every HTML page shares. */
package io.kadapt.internal.page;
