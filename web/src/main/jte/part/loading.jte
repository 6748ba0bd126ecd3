@param String text
<p class="banner busy" role="status">@template.part.icon(dev.kiln.web.page.Tone.BUSY)<span>${text}</span></p>
