a=[1,2,
3]
b=[1,2
]
c={a=1,b:2,c+=[3],d,**e}
d={a={b=1}}
e=[{
a=1
}]
f=[1] # breaks the list
g={ # opens
  a=1 # after

  # above

  # and above
  b=[
    1 # goes below
    *c
    # last
  ]
  if a: b=1
  elif c:
    d=1
  else:
    if e: f=1
  h=1 # moves up
} # closes
h=[x for x in y if x for k,v in z]
i={
  k:v for k,v in y
}
j=A(){
}
k=[if a: 1]
