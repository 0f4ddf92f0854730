/* The twin of vote.rml. A participant may crash in place of a step, within one budget for the run. */
#ifndef CRASH
#define CRASH 1
#endif
mtype = { prepare, commit, abort, yes, no };
chan down[N] = [2] of { mtype };
chan up[N] = [1] of { mtype };
bool committed, aborted;
byte crashes = CRASH, missing = N, asked, told;
mtype order;

active [N] proctype participant() {
  chan from = down[_pid], to = up[_pid];
  if
  :: d_step { from?prepare -> to!yes };
     if
     :: d_step { from?commit -> assert(!aborted); committed = true }
     :: d_step { from?abort -> assert(!committed); aborted = true }
     :: d_step { crashes > 0 -> crashes-- }
     fi
  :: d_step { from?prepare -> assert(!committed); aborted = true; to!no }
  :: d_step { crashes > 0 -> crashes-- }
  fi
}

active [N] proctype listener() {
end:
  if
  :: d_step { up[_pid - N]?no -> if :: order == 0 -> order = abort; missing = 0 :: else fi }
  :: d_step { up[_pid - N]?yes -> if :: order == 0 -> missing--; order = (missing == 0 -> commit : 0) :: else fi }
  fi
}

active proctype asker() {
  do :: d_step { asked < N -> down[asked]!prepare; asked++ } :: asked == N -> break od;
  atomic { if :: order == 0 -> order = abort; missing = 0 :: else fi }
}

active proctype teller() {
  do :: d_step { order != 0 && told < asked -> down[told]!order; told++ } :: told == N -> break od
}
