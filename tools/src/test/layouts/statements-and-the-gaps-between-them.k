"""The file."""
import   b
import .a . c as d


import e
x=1 # after


y:int|str=z=2
# one comment makes no gap
x+=1
# but two
# do
print(x) # goes below
if x: y=1
x=2
if x:
  y=1
else:
  if y:
    y=2
  else:
    y=3

assert x if y,"no" # stays
type T='a'|1.0|{str:[int]}|(int,str)->any
u:A{}

v=1
# at the end

# of the file
