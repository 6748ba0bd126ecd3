@param dev.kiln.web.page.Tone tone
<svg class="icon ${tone.css()}" viewBox="0 0 16 16" aria-hidden="true"><circle cx="8" cy="8" r="8"></circle><path d="${tone.shape()}"></path></svg>
