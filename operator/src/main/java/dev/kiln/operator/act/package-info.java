/** Makes the changes that a plan has decided on. Nothing here decides. */
package dev.kiln.operator.act;
