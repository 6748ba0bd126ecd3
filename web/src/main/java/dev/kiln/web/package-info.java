/** The server of {@code kiln ui}: who may ask, and which page answers. */
package dev.kiln.web;
