::  nockscope: hands an agent's events to `nockscope listen`, over Lick
::
::    /+  nockscope
::    %-  agent:nockscope
::
::  With no listener the agent behaves as it does unwrapped. With one, a
::  crash is caught, since a crashed event can send nothing: the state stays
::  as it was, but a poke is acknowledged, and a watch is kicked.
::
|%
+$  card  card:agent:gall
+$  step  (quip card agent:gall)
::
++  spin  `card`[%pass /nockscope %arvo %l %spin /nockscope]
::  +guard: runs an arm, and reports it if it crashes or was asked for
::
++  guard
  |=  $:  [heard=? asked=@ud inner=agent:gall =bowl:gall]
          [arm=term sample=* run=(trap step)]
      ==
  ^-  step
  ?.  heard  (run)
  =/  result  (mule run)
  ?:  &(=(0 asked) ?=(%& -.result))  p.result
  =/  report=card
    =/  event  [dap.bowl ~(on-save inner bowl) bowl arm sample !-.result]
    [%pass /nockscope %arvo %l %spit /nockscope %nockscope-event event]
  ?:  ?=(%& -.result)  [[report -.p.result] +.p.result]
  %-  (slog p.result)
  ?:  =(%poke arm)  [~[report] inner]
  ?:  =(%watch arm)  [~[report [%give %kick ~ ~]] inner]
  =/  failed  (mule |.((~(on-fail inner bowl) arm p.result)))
  ?:  ?=(%| -.failed)  [~[report] inner]
  [[report -.p.failed] +.p.failed]
::
++  agent
  |=  inner=agent:gall
  =|  [heard=_| asked=@ud]
  ^-  agent:gall
  !.
  |_  =bowl:gall
  +*  this     .
      wrapped  ~(. inner bowl)
      around   [heard asked inner bowl]
      counted  this(asked ?:(=(0 asked) 0 (dec asked)))
  ++  on-save  on-save:wrapped
  ++  on-peek  on-peek:wrapped
  ++  on-init
    =^  cards  inner  on-init:wrapped
    [[spin cards] this]
  ++  on-load
    |=  old=vase
    =^  cards  inner  (on-load:wrapped old)
    [[spin cards] this]
  ++  on-poke
    |=  =cage
    =^  cards  inner  (guard around %poke cage |.((on-poke:wrapped cage)))
    [cards counted]
  ++  on-watch
    |=  =path
    =^  cards  inner  (guard around %watch path |.((on-watch:wrapped path)))
    [cards counted]
  ++  on-leave
    |=  =path
    =^  cards  inner  (guard around %leave path |.((on-leave:wrapped path)))
    [cards counted]
  ++  on-agent
    |=  [=wire =sign:agent:gall]
    =^  cards  inner
      (guard around %agent [wire sign] |.((on-agent:wrapped wire sign)))
    [cards counted]
  ++  on-arvo
    |=  [=wire sign=sign-arvo]
    ?.  =(/nockscope wire)
      =^  cards  inner
        (guard around %arvo [wire sign] |.((on-arvo:wrapped wire sign)))
      [cards counted]
    :-  ~
    ?.  ?=([%lick %soak *] sign)  this
    ?+  mark.sign  this
      %connect     this(heard &)
      %disconnect  this(heard |, asked 0)
      %ask         this(asked ?@(noun.sign noun.sign 0))
    ==
  ++  on-fail
    |=  [=term =tang]
    =^  cards  inner  (on-fail:wrapped term tang)
    [cards this]
  --
--
