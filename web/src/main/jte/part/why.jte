@import dev.kiln.view.why.*
@param Explanation why
<section id="why" class="why" aria-label="Why">
  @if(why instanceof Explanation.Found found)
    <h3>Why <code>${found.answer().subject()}</code></h3>
    <ol>
      @for(var line : found.answer().lines())
        <li><span class="indent">${"      ".repeat(line.depth())}</span><div>
          <p><span class="muted">${line.verb()}</span> <code class="place">${line.place()}</code> <span class="muted">${line.note()}</span></p>
          @if(!line.text().isBlank())<pre class="excerpt"><code>${line.text().strip()}</code></pre>@endif
        </div></li>
      @endfor
    </ol>
    @for(var note : found.answer().notes())
      <p class="muted">${note}</p>
    @endfor
  @elseif(why instanceof Explanation.Missing missing)
    @template.part.note("this field cannot be explained: " + missing.why())
  @endif
</section>
