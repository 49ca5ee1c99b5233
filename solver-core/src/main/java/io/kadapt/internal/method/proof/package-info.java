/** Bounds and proofs beside the tree. */
package io.kadapt.internal.method.proof;
