a=[0x1F,0o17,1_000,1.50,1e-7,- 1,0x10,4Gi,'a',r"\d","${ a }"]
b=not a and -b or ~c is  not d not  in e
c=a[1:]+a[::2]+a?[1]+a?.b+(1)
d=f(
  1,
  k=2
)
e=1+ \
  2 if a else 3
f=a as {str:int}
g=lambda x:int,y=1->int{x+y}
h=lambda aRatherLongName:{str:str},anotherRatherLongName:[str],andOneMoreOfThem:int {
  a=1

  a
}
i=lambda {
  # the first
  a:int
  b:int
} -> int {
  a
}
j=lambda a={
  b=1
} {
  a
}
k=map x,y in z {x if y}
l=f( # stays
  1
)
m=[f( # goes below
  1
) for x in y]
