@param dev.kiln.web.page.Tone tone
@param String text
<span class="badge ${tone.css()}">@template.part.icon(tone)${text}</span>
