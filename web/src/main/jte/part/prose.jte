<%-- Kiln's own sentences, in which code is between backticks. --%>
@param String text
!{var parts = text.split("`", -1);}
@for(int i = 0; i < parts.length; i++)@if(i % 2 == 0)${parts[i]}@else<code>${parts[i]}</code>@endif@endfor
