/** Local search on whole plans, scored by their exact worst case. */
package io.kadapt.internal.method.local;
