@param dev.kiln.view.render.Excerpt excerpt
@if(excerpt != null)
  <pre class="excerpt"><span class="gutter">${excerpt.line()}</span><code>${excerpt.before()}<mark>${excerpt.marked()}</mark>${excerpt.after()}</code></pre>
@endif
