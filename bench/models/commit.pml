/* The twin of commit.rml. Giving up is a choice of the participant's one process. */
mtype = { prepare, commit, abort, yes, no, done };
chan down[N] = [1] of { mtype };
chan up[N] = [1] of { mtype };
bool committed, aborted;

active [N] proctype participant() {
  chan from = down[_pid], to = up[_pid];
  xr from; xs to;
  if
  :: atomic { from?prepare -> to!yes }
  :: d_step { assert(!committed); aborted = true }; atomic { from?prepare -> to!no }
  fi;
  if
  :: d_step { from?commit -> assert(!aborted); committed = true; to!done }
  :: d_step { from?abort -> assert(!committed); aborted = true; to!done }
  fi
}

active proctype coordinator() {
  byte i;
  bool agreed = true;
  do :: d_step { i < N -> down[i]!prepare; i++ } :: d_step { i == N -> i = 0 }; break od;
  do
  :: d_step { up[i]?yes -> i++ }; if :: d_step { i == N -> i = 0 }; break :: else fi
  :: d_step { up[i]?no -> agreed = false; i++ }; if :: d_step { i == N -> i = 0 }; break :: else fi
  od;
  do :: d_step { i < N -> down[i]!(agreed -> commit : abort); i++ } :: d_step { i == N -> i = 0 }; break od;
  do :: d_step { up[i]?done -> i++ }; if :: i == N -> break :: else fi od;
  assert(committed == agreed)
}
