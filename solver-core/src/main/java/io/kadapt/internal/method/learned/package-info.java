/** Methods that use what a model has learned from past instances. */
package io.kadapt.internal.method.learned;
