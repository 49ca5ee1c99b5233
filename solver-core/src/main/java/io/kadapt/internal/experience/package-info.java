/**
 * What solved instances tell about the next: which variables good plans use, and the plans
 * themselves. It only suggests where to look, and nothing in it is trusted.
 */
package io.kadapt.internal.experience;
