/** How sources and their objects are doing. */
package dev.kiln.view.status;
