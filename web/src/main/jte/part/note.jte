<%-- What a page leaves out, and why. The text is a clause, as the command prints after "warning:". --%>
@import dev.kiln.web.page.Tone
@param String text
<p class="banner warn">@template.part.icon(Tone.WARN)<span class="clause">${text}</span></p>
