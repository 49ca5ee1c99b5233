/** From the user's problem to the model that is searched, and back: centring and affine lifting. */
package io.kadapt.internal.formulation;
