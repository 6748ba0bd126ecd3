/** All the sources that a user can see, kept current by watches. */
package dev.kiln.view.fleet;
