/** Methods that work down from unlimited policies. */
package io.kadapt.internal.method.unlimited;
