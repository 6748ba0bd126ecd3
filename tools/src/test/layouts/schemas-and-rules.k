@deprecated
schema A[x:int,y=1](B) for P:
  '''Text
     stays.'''

  mixin [AMixin,b.CMixin]
  a:int=1 # after

  b?:str

  'c-d':[str]|=[]

  @info(a=[1])
  e:{str:}

  f:A{a=1}

  [...str]:int
  g:1
  check:
    # why
    a>1 if b,"no"

    all x in y {
      x
    }
schema BMixin: # goes below
  $if:int
  if $if:
    a=1
protocol P:
  a:int
rule R[a](B,C) for P:
  """A rule."""
  a>1,"no"
x=1
